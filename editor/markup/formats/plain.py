"""Plain text: paragraphs, quotes and lists as people type them, and chapters known by their words."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from editor.markup.formats.chapter_words import chapter_at
from editor.markup.markup import Inline, Line, LineKind, Markup

_NUMBER = r"[0-9]{1,3}[.)]|\(?[a-z\u0430-\u044f]\)|\([0-9]{1,2}\)"
_PREFIX = re.compile(rf"([ \t]*(?:>[ \t]*)*)((?:[-+*•]|{_NUMBER})[ \t]+(?:\[[ xX]\][ \t]+)?)?")
# A rule or an underline, a table's row, and columns lined up with spaces.
_RULE = r"([-=*_~#^+])(?:[ \t]*\1){2,}[ \t]*$|-- $"
_COLUMNS = r"^[|+#%]|\S(?:\t| {3})[ \t]*\S"
_OPENER = rf"(?:[-+*•=_~^]+|{_NUMBER})(?:\s|$)|[>|+#%]"
_PLAIN_FIRST, _PLAIN_NEXT = Line("prose"), Line("prose", continues=True, joins=True)


class Open(NamedTuple):
    has_chapter: bool = False
    is_in_part: bool = False
    is_script: bool = False


class Plain(Markup[Open]):
    name = "plain"
    start = Open()
    has_quote_marks = True
    marks = r"""_|(?:\A|\n)(?![^\W\d](?!\))|["'“‘]|\Z)"""

    def scan(self, lines: Sequence[str], state: Open) -> tuple[list[Line], Open]:
        if state.is_script or (lines and lines[0].startswith("#!/")):
            return [Line("verbatim")] * len(lines), Open(is_script=True)
        scanned = _prose(lines)
        title_stop = 0
        for index in range(len(lines)):
            follows_title = 0 < index == title_stop
            if index < title_stop or not (
                chapter := chapter_at(lines, index, follows_title, state.has_chapter)
            ):
                continue
            is_inner = chapter.rank == "chapter"
            level = 2 if is_inner and state.is_in_part else 1
            state = Open(True, state.is_in_part if is_inner else chapter.rank == "part")
            title_stop = index + chapter.line_count
            scanned[index:title_stop] = [Line("heading")] * chapter.line_count
            scanned[index] = Line("heading", level=level, title=chapter.title)
            if title_stop < len(lines):
                scanned[title_stop] = scanned[title_stop]._replace(continues=False, joins=False)
        return scanned, state

    def inlines(self, block: str) -> Iterable[Inline]:
        """Underscores around words are how plain text has long written italics."""
        for match in re.finditer(r"(?<!\w)_[^\s_][^_]{0,500}(?<!\s)_(?!\w)", block) if "_" in block else ():
            yield Inline(match.start(), match.start() + 1, "", "")
            yield Inline(match.end() - 1, match.end(), "", "")

    def may_break(self, before: str, after: str) -> bool:
        return not re.match(_OPENER, after)


def _prose(texts: Sequence[str]) -> list[Line]:
    lines: list[Line] = []
    first = quotes = 0
    for index, text in enumerate(texts):
        is_open = bool(lines) and lines[-1].kind == "prose"
        if text[:1].isalpha() and text[1:2] != ")" and "   " not in text and "\t" not in text:
            if not is_open:
                first, quotes = index, 0
                lines.append(_PLAIN_FIRST)
                continue
            if lines[first] is _PLAIN_FIRST:
                lines.append(_PLAIN_NEXT)
                continue
        prefix = _PREFIX.match(text)
        assert prefix is not None
        lead, marker = prefix.groups("")
        # Outside a list, a wrapped line may well begin "12." without being an item.
        if is_open and not lead and not lines[first].depth and re.match(r"(?!1\D)\d", marker):
            marker = ""
        start = len(lead + marker)
        kind = _kind(text[len(lead) :], text[start:])
        if kind == "syntax" and is_open and index == first + 1:  # an underlined title
            lines[first] = lines[first]._replace(kind="fixed")
        is_indented = len(lead) > lines[-1].start if is_open else False
        joins = is_open and kind == "prose" and not marker and lead.count(">") == quotes
        if joins and (not is_indented or index == first + 1):
            if index == first + 1 and not lines[first].opens_item:
                lines[first] = lines[first]._replace(hang=lead)
            lines.append(Line(kind, start, True, True, depth=lines[first].depth))
            continue
        first, quotes = index, lead.count(">")
        hang = lead + re.sub(r"\S", " ", re.sub(r"\[.*", "", marker))
        depth = 1 + len(lead.expandtabs(4)) if marker and kind != "syntax" else 0
        lines.append(Line(kind, start, hang=hang, depth=depth, opens_item=depth > 0))
    return lines


def _kind(text: str, words: str) -> LineKind:
    if not words.strip(" \t"):
        return "blank" if not text.strip(" \t") else "fixed"
    if re.match(_RULE, text):
        return "syntax"
    return "fixed" if re.search(_COLUMNS, words) else "prose"


MARKUP = Plain()
