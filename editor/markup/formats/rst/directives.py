"""What the directives of docutils and Sphinx hold."""

from typing import Literal

Content = Literal["admonition", "body", "verbatim", "syntax", "fixed"]
"""An admonition's text may begin on the directive's line. A body begins after the first blank line."""

_NAMES: dict[Content, str] = {
    "admonition": "attention caution danger error hint important note tip warning seealso todo"
    " epigraph highlights pull-quote compound",
    "body": "admonition topic sidebar figure container only ifconfig class list-table table hlist glossary"
    " versionadded versionchanged versionremoved deprecated function method classmethod staticmethod"
    " attribute property data exception decorator module describe object option cmdoption envvar confval"
    " automodule autoclass autofunction automethod autoattribute autodata autoexception"
    " tabs tab tab-set tab-item dropdown card grid grid-item grid-item-card",
    "verbatim": "code code-block sourcecode doctest testcode testoutput parsed-literal productionlist",
    "syntax": "math raw include literalinclude image index meta highlight role default-role default-domain"
    " currentmodule program sectnum tabularcolumns testsetup testcleanup sectionauthor moduleauthor",
}
_CONTENTS = {name: content for content, names in _NAMES.items() for name in names.split()}
_DOMAINS = "py:", "c:", "cpp:", "js:", "std:", "rst:", "http:"


def content_of(name: str) -> Content:
    """What an unknown directive holds may be words, but is not surely prose."""
    return _CONTENTS.get(name.lower(), "body" if name.startswith(_DOMAINS) else "fixed")
