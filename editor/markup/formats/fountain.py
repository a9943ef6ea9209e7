"""Fountain screenplays. Every line end is printed, so no line is prose."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from editor.markup.markup import BLANK_LINE, Inline, Line, Markup

_SCENE_LEVEL = 7
_CLOSERS = {"/*": "*/", "[[": "]]"}
_OPENER = re.compile(r"/\*|\[\[")
_TITLE_KEY = re.compile(
    r"(?i:title|credit|authors?|source|(?:draft )?date|contact|copyright|notes?|revision|format)[ \t]*:"
)
_SCENE = re.compile(r"(?i:int|ext|est|int\.?/ext|ext\.?/int|i/e)[. ]|\.(?=[^\W_])")
_SCENE_NUMBER = re.compile(r"#[\w.-]+#$")
_ACT = re.compile(r"ACT (?:[0-9]+|[IVX]+|ONE|TWO|THREE|FOUR|FIVE|SIX|SEVEN)(?:[.:].*)?|TEASER|COLD OPEN")
_INLINE = re.compile(
    r"(?P<comment>/\*[\s\S]*?(?:\*/|\Z)|\[\[[\s\S]*?(?:\]\]|\Z))|\\[*_]|\*{1,3}|_|\n"
    r"|(?P<marker>(?:#[\w.-]+#|[<^])(?=[ \t]*$))",
    re.MULTILINE,
)


class State(NamedTuple):
    closer: str = ""
    """What ends the note or the boneyard that is open."""
    is_at_top: bool = False
    in_speech: bool = False
    """Whether a line of two spaces has kept the paragraph above going."""


class Fountain(Markup[State]):
    name = "fountain"
    start = State(is_at_top=True)
    comment = "/*", "*/"
    item_marker = "(?!)"
    cell_marks = ""

    def scan(self, lines: Sequence[str], state: State) -> tuple[list[Line], State]:
        closer, is_at_top, follows_text = state
        scanned: list[Line] = []
        in_title_page = False
        for text in lines:
            if not text.strip(" \t"):
                if text != "  ":
                    follows_text, closer = False, "" if closer == "]]" else closer
                scanned.append(BLANK_LINE)
                continue
            in_title_page = in_title_page or (is_at_top and _TITLE_KEY.match(text) is not None)
            continues = follows_text and not closer
            start, shown, closer = _uncommented(text, closer)
            if in_title_page or not shown:
                scanned.append(Line("syntax" if in_title_page else "comment"))
            else:
                line = _line(shown, start, follows_text)
                follows_text = line.kind == "fixed"
                scanned.append(line._replace(continues=continues and follows_text))
            is_at_top = is_at_top and not shown
        return scanned, State(closer, is_at_top, follows_text)

    def inlines(self, block: str) -> Iterator[Inline]:
        opened: dict[str, int] = {}
        for match in _INLINE.finditer(block):
            (start, stop), sign = match.span(), match[0]
            if match.lastgroup:
                yield Inline(start, stop, match.lastgroup, " ")
            elif sign[0] == "\\":
                yield Inline(start, stop, "", sign[1])
            elif sign == "\n":
                opened.clear()
            elif sign in opened and not block[start - 1].isspace():
                first = opened.pop(sign)
                yield Inline(first, stop, "emphasis" if len(sign) == 1 else "strong")
                yield Inline(first, first + len(sign), "", "")
                yield Inline(start, stop, "", "")
            elif block[stop : stop + 1].strip():
                opened[sign] = start


def _uncommented(text: str, closer: str) -> tuple[int, str, str]:
    """The column of the first thing shown, all that is shown, and the closer that is then awaited."""
    parts, start, at = [], None, 0
    while True:
        if closer:
            if (found := text.find(closer, at)) < 0:
                break
            at = found + len(closer)
        opener = _OPENER.search(text, at)
        parts.append(text[at : opener.start() if opener else None])
        if start is None and (words := parts[-1].lstrip()):
            start = at + len(parts[-1]) - len(words)
        if not opener:
            closer = ""
            break
        at, closer = opener.end(), _CLOSERS[opener[0]]
    return start or 0, "".join(parts).strip(), closer


def _line(shown: str, start: int, follows_text: bool) -> Line:
    if shown[0] == "#":
        title = shown.lstrip("#")
        level = min(len(shown) - len(title), _SCENE_LEVEL - 1)
        return Line("heading", start + len(shown) - len(title), level=level, title=title.strip())
    if shown[0] == "=":
        return Line("syntax" if shown.startswith("===") else "comment")  # a page break, or a synopsis
    start += shown[0] in "!@~>" or (shown[0] == "." and shown[1:2].isalnum())
    if not follows_text:
        if _SCENE.match(shown):
            title = _SCENE_NUMBER.sub("", shown.removeprefix(".")).strip()
            return Line("heading", start, level=_SCENE_LEVEL, title=title)
        if _ACT.fullmatch(title := shown.strip("!><*_ ")):
            return Line("heading", start, level=1, title=title)
    return Line("fixed", start)


MARKUP = Fountain()
