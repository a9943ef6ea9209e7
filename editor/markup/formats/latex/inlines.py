"""The markup within LaTeX's lines."""

import re
import unicodedata
from collections.abc import Iterator

from editor.markup.formats.latex.arguments import LITERAL, Arguments
from editor.markup.formats.latex.vocabulary import (
    ACCENTS,
    BLOCKS,
    DEFINITIONS,
    ENVIRONMENT_ARGUMENTS,
    LEVELS,
    NOTES,
    STYLES,
    SYMBOLS,
    UNREAD_ARGUMENTS,
    is_citation,
    mode_of,
)
from editor.markup.markup import Inline

_TOKEN = re.compile(
    rf"""(?=[-\\|%$~&`'{{}}])(?:(?P<literal>{LITERAL}|\|[^|\s$%][^|$%]{{0,80}}\|)
    |(?P<comment>%.*)
    |(?P<formula>\$\$(?:[^$\\]|\\[\s\S]|\$(?!\$))*+(?:\$\$)?|\$(?:[^$\\]|\\[\s\S])++\$
        |\\\[(?:[^\\]|\\[^]])*+(?:\\\])?|\\\((?:[^\\]|\\[^()])*+\\\))
    |\\(?P<accent>[`'^~=."]|[uvrHdckb](?![A-Za-z]))[ ]?(?P<base>\{{(?:\\[ij]|\w)\}}|\\[ij]\b|[^\W\d])
    |\\(?P<edge>begin|end)[ ]*\{{(?P<environment>[^{{}}\\%]*)\}}
    |\\(?P<command>[A-Za-z@]+)\*?(?:<[-+\d,.| ]+>)?
    |\\\\\*?(?:\[[^][\n]*\])?|\\.|---?|``?|''|[~&{{}}])""",
    re.VERBOSE | re.MULTILINE,
)
_DEFINED = re.compile(r" *(?:\{ *\\?[\w@*]+ *\}|\\[A-Za-z@]+|\\.)?[#\d]*")
_LENGTH = re.compile(r" *+=? *+-?[\d.]+ *(?:pt|em|ex|cm|mm|in)\b")
_SIGNS = {"~": "\xa0", "--": "–", "---": "—", "`": "‘", "``": "“", "''": "”", "&": " ", "\\-": "", "\\/": ""}
_SPACES = ("quad", "qquad", "newline", "linebreak", "hfill", "and", "space", "enspace", "thinspace")


def inlines(block: str) -> Iterator[Inline]:
    arguments, at = Arguments(block), 0
    parting: set[int] = set()  # where the braces that part words end
    bookmarks: dict[int, int] = {}  # the span of each title's plain form, which is not printed
    while token := _TOKEN.search(block, at):
        (start, at), sign = token.span(), token[0]
        if name := token["command"]:
            yield Inline(start, at, "link")
            if name in STYLES and (group := arguments.next_group(at)):
                yield Inline(group[0] + 1, group[1] - 1, STYLES[name])
            at, reads = _command(name, at, arguments)
            if not reads and start and block[start - 1] in ",.;:!?" and name not in UNREAD_ARGUMENTS:
                reads = " "
            if name in NOTES or name in LEVELS:
                parting.add(arguments.stops.get(at, 0))
            elif name == "texorpdfstring" and (shown := arguments.next_group(at)):
                bookmarks[shown[1]] = arguments.skip(shown[1], 1)
            yield Inline(start, at, "", reads)
        elif token["edge"]:
            yield Inline(start, token.end("edge"), "link")
            if token["edge"] == "begin":
                at = _past_opening(token["environment"], at, arguments)
            yield Inline(start, at, "", " ")
        elif sign == "}" and at in bookmarks:
            yield Inline(start, at := bookmarks[at], "", "")
        elif sign in "{}":
            yield Inline(start, at, "", " " if at in parting or block.startswith("}{", start) else "")
        elif token["literal"]:
            yield _literal(token)
        elif token["comment"]:
            yield Inline(start, at, "comment", " ")
        elif token["formula"]:
            yield Inline(start, at, "code", " ")
        elif token["accent"]:
            letter = token["base"].strip("{\\}") + ACCENTS[token["accent"]]
            yield Inline(start, at, "", unicodedata.normalize("NFC", letter))
        elif sign != "-":
            yield Inline(start, at, "", _SIGNS.get(sign, sign[1:] if sign[-1] in "%$&#_{}" else " "))


def _literal(token: re.Match[str]) -> Inline:
    text = token[0]
    if text.startswith("\\href"):
        return Inline(*token.span(), "link", "")
    if text[0] == "|":
        return Inline(*token.span(), "", text)
    opener = token.start("fence") - token.start() if token["fence"] else text.index("{")
    role = "link" if text.startswith(("\\url", "\\nolinkurl")) else "code"
    return Inline(*token.span(), role, text[opener + 1 :].removesuffix(token["fence"] or "}"))


def _command(name: str, at: int, arguments: Arguments) -> tuple[int, str]:
    """Where the command ends, with what is not read of its arguments, and how that reads."""
    block = arguments.text
    if name in SYMBOLS:
        is_in_word = len(name) <= 2 and block.startswith(" ", at) and block[at + 1 : at + 2].isalpha()
        return at + is_in_word, SYMBOLS[name]
    if name in DEFINITIONS:
        defined = _DEFINED.match(block, at)
        at = arguments.skip(defined.end() if defined else at, DEFINITIONS[name])
        return len(block) if block.startswith("{", at) and at not in arguments.stops else at, " "
    if count := UNREAD_ARGUMENTS.get(name, is_citation(name)):
        return arguments.skip(at, count), "" if name in ("index", "label", "textcolor", "color") else " "
    if length := _LENGTH.match(block, at):
        return length.end(), " "
    parts_words = name in BLOCKS or name in NOTES or name in _SPACES
    return at if name == "item" else arguments.skip_options(at), " " if parts_words else ""


def _past_opening(environment: str, at: int, arguments: Arguments) -> int:
    """Past what is not read of an environment: its settings, or all of it."""
    if mode_of(environment) in ("syntax", "verbatim", "comment"):
        closer = f"\\end{{{environment}}}"
        found = arguments.text.find(closer, at)
        return len(arguments.text) if found < 0 else found + len(closer)
    count = ENVIRONMENT_ARGUMENTS.get(environment) or ENVIRONMENT_ARGUMENTS.get(environment.rstrip("*"), 0)
    return arguments.skip(arguments.skip_options(at), count)
