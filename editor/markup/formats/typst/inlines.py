"""The markup within Typst's lines."""

import re
from collections.abc import Iterator
from itertools import groupby

from editor.markup.formats.typst.lexer import LINK, stretches
from editor.markup.markup import Inline
from editor.text.breaks import UNSPACED_LETTERS

_SIGN = re.compile(
    rf"(?=[-h\\<@*_~.])(?:(?P<link>{LINK})|\\u\{{(?P<point>[0-9A-Fa-f]{{1,5}})\}}|\\\S?"
    r"|(?P<name><[\w:.-]+>|@[\w:.-]*[\w-])|[*_~]|-[-?]-?|\.\.\.)"
)
_TERM = re.compile(r"[ \t]*(/ )[^:\n]*")
_IN_WORD = re.compile(rf"[^\W_{UNSPACED_LETTERS}][*_][^\W_{UNSPACED_LETTERS}]")
_STYLING = re.compile(r"#(?:emph|strong|text|underline|smallcaps|highlight|strike|sub|super|link)\b")
_SETTING = r'[\w-]+: *(?:"[^"\\]*"|[\w.%]+)'
_SHOWN_STRING = re.compile(
    rf'#(?:link|raw|text|emph|strong|smallcaps)\((?:{_SETTING}, *)*"([^"\\]*)"(?:, *{_SETTING})*\);?'
)
_SHORTHANDS = {"~": "\xa0", "--": "–", "---": "—", "-?": "", "...": "…", "\\": " "}
_STYLES = {"*": "strong", "_": "emphasis"}


def inlines(block: str) -> Iterator[Inline]:
    if term := _TERM.match(block):
        yield Inline(*term.span(1), "marker", " ")
        for at in range(term.end(1), term.end()):
            if block[at] == " ":
                yield Inline(at, at + 1, "", " ")  # a term must stay on one line
    opened: dict[str, int] = {}
    runs = groupby(stretches(block, 0, [], knows_scopes=False), key=lambda stretch: stretch[2])
    for kind, run in runs:
        spans = list(run)
        start, stop = spans[0][0], spans[-1][1]
        source = block[start:stop]
        if kind == "text":
            yield from _signs(block, start, stop, opened)
        elif kind == "raw":
            yield Inline(start, stop, "code", source.strip("`") if source[:3] != "```" else _code_of(source))
        elif kind == "code" and (shown := _SHOWN_STRING.fullmatch(source)):
            yield Inline(start, stop, "link", shown[1])
        elif kind == "code":
            is_in_word = source == "]" or (source[-1] == "[" and _STYLING.match(source))
            yield Inline(start, stop, "link", "" if is_in_word else " ")
        else:
            yield Inline(start, stop, "code" if kind == "maths" else "comment", " ")


def leaves_emphasis_open(block: str) -> bool:
    signs = [block[start:stop] for start, stop, _, reads in inlines(block) if reads == ""]
    return any(signs.count(sign) % 2 for sign in _STYLES)


def _code_of(fenced: str) -> str:
    return fenced.strip("`").partition(" ")[2]


def _signs(block: str, start: int, stop: int, opened: dict[str, int]) -> Iterator[Inline]:
    for match in _SIGN.finditer(block, start, stop):
        (first, last), sign = match.span(), match[0]
        if match["link"]:
            yield Inline(first, last, "link", sign)
        elif match["name"]:
            yield Inline(first, last, "marker", " ")
        elif match["point"]:
            yield Inline(first, last, "", chr(int(match["point"], 16)))
        elif sign not in _STYLES:
            yield Inline(first, last, "", _SHORTHANDS.get(sign, sign[1:]))
        elif not (first and _IN_WORD.match(block, first - 1)):
            yield Inline(first, last, "", "")
            if sign in opened:
                yield Inline(opened.pop(sign), last, _STYLES[sign])
            else:
                opened[sign] = first
