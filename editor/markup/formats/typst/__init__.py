"""Typst. Its code is told from its markup, but never run."""

import re
from collections.abc import Iterable, Sequence

from editor.markup.formats.typst.inlines import inlines, leaves_emphasis_open
from editor.markup.formats.typst.lexer import (
    BRANCH,
    CONTENT,
    FUNCTION,
    MOST_SCOPES,
    STATEMENT,
    Stretch,
    end_line,
    is_markup,
    stretches,
)
from editor.markup.markup import BLANK_LINE, Inline, Line, LineKind, Markup
from editor.text.breaks import meet_unspaced

State = tuple[str, ...]
Stretches = list[tuple[int, int, Stretch]]

_SPECIAL = re.compile(r"[\\/`$#\[\]<]")
_MARKER = r"(?:=+|[-+/]|[0-9]+\.)(?:[ \t]+|$)"
_MARKERS = re.compile(_MARKER)
_RUNNING = (
    "emph|strong|text|link|cite|ref|footnote|underline|smallcaps|highlight|strike|sub|super|raw|sym|emoji"
)
_OPENS_BLOCK = re.compile(rf"{_MARKER}|\]|<[\w:.-]+>|/[/*]|```|\$(?:\s|$)")
_STANDS_ALONE = re.compile(rf"#(?!(?:{_RUNNING})(?![\w-]))")
_RULE = re.compile(r"#(?:context +)?(?:let|set|show|import|include|return|if|for|while)(?![\w-])")
_BLOCK_IN_CONTENT = re.compile(rf"\[[ \t]*{_MARKER}")
_BLOCK_IN_TERM = re.compile(rf"[^:]*:[ \t]*{_MARKER}")
_NAMED_CONTENT = re.compile(r"[\w-]+: *\[")
_HEADING_CALL = re.compile(r"#heading(?:\((?P<settings>(?:[^()\[]|\([^()]*\)){0,200}+)\)?)?(?P<content>\[)?")
_LABEL = re.compile(r"<[\w:.-]+>")
_MOST_TITLE_CHARS = 1000


class Typst(Markup[State]):
    name = "typst"
    start = ()
    comment = "//", ""
    item_marker = r"[-+]|[0-9]{1,3}\."
    command = r"[#@][A-Za-z][\w-]*"
    cell_marks = ""

    def scan(self, lines: Sequence[str], state: State) -> tuple[list[Line], State]:
        scopes, scanned = list(state), list[Line]()
        is_joinable, is_unsure, above = False, False, BLANK_LINE
        block_start = 0
        for index, text in enumerate(lines):
            if text.strip(" \t"):
                if above is BLANK_LINE and _ends_what_is_open(text, scopes):
                    scopes.clear()
                # Typst prints a line end as a space even between Chinese characters.
                is_joinable = is_joinable and not meet_unspaced(lines[index - 1].rstrip(), text.lstrip())
                line, is_joinable = _line(text, scopes, above.kind in ("prose", "fixed"), is_joinable)
                if not line.continues:
                    # Emphasis that is still open holds a line in its item or heading, whatever the indent.
                    has_left = above.kind == "heading" or (line.depth < above.depth and not line.opens_item)
                    is_unsure |= has_left and leaves_emphasis_open("\n".join(lines[block_start:index]))
                    block_start = index
                if is_unsure and line.kind == "prose":
                    line = line._replace(kind="fixed", joins=False)
                if "heading" in text and not line.level and line.kind != "verbatim":
                    line = _with_called_heading(line, text, lines[index + 1 : index + 6], scopes)
                    is_joinable = is_joinable and not line.level
                if line.joins and not above.joins and above.hang != line.hang:
                    scanned[-1] = above._replace(hang=line.hang)
            else:
                line, is_joinable, is_unsure = BLANK_LINE, False, False
            scanned.append(above := line)
        return scanned, tuple(scopes)

    def inlines(self, block: str) -> Iterable[Inline]:
        return inlines(block)

    def may_break(self, before: str, after: str) -> bool:
        opens_block = _OPENS_BLOCK.match(after) or _STANDS_ALONE.match(after)
        return not (opens_block or _closes_block(before) or meet_unspaced(before, after))


def _closes_block(text: str) -> bool:
    return text.endswith(("\\", "[", " $", ">"))


def _ends_what_is_open(text: str, scopes: list[str]) -> bool:
    """A heading is no code, so a bracket, quote or dollar that lacks its closer hides no sections."""
    is_unclosed = not is_markup(scopes) and not scopes[-1].startswith(("```", "/*"))
    return is_unclosed and text[0] == "=" and _MARKERS.match(text) is not None


def _line(text: str, scopes: list[str], continues: bool, joins: bool) -> tuple[Line, bool]:
    """What the line is, and whether the next may be joined to it."""
    del scopes[:-MOST_SCOPES]
    start = len(text) - len(text.lstrip(" \t"))
    hang, opens_item, level = text[:start], False, 0
    begins_in_markup, is_defined, is_ruled = is_markup(scopes), FUNCTION in scopes, False
    while scopes and scopes[-1][-1] == "-" and len(scopes[-1]) > start and not text.startswith("//", start):
        scopes.pop()
        continues = joins = False
    while begins_in_markup and len(scopes) <= MOST_SCOPES and (marker := _MARKERS.match(text, start)):
        continues = joins = False
        if marker[0][0] == "=":
            level, start = marker[0].count("="), marker.end()
            break
        scopes.append(" " * start + "-")
        opens_item, hang = True, hang + " " * len(marker[0])
        if marker[0][0] == "/":
            is_ruled = _BLOCK_IN_TERM.match(text, start) is not None
            break
        start = marker.end()
    depth = sum(scope[-1] == "-" for scope in scopes) if scopes else 0
    if begins_in_markup and not (level or is_defined or start == len(text) or _SPECIAL.search(text, start)):
        return Line("prose", start, continues, joins, hang, depth, opens_item), True
    parts: Stretches = []
    fence = scopes[-1] if scopes and scopes[-1].startswith("```") else None
    if fence and fence not in text:
        return Line("verbatim", depth=depth), False
    for part in stretches(text, start, scopes):
        parts.append(part)
        is_ruled = is_ruled or (part[2] == "code" and bool(scopes) and scopes[-1] in (STATEMENT, BRANCH))
        is_defined = is_defined or (bool(scopes) and scopes[-1] == FUNCTION)
    end_line(scopes)
    if is_defined:
        return Line("syntax"), False
    line = Line("fixed", start, continues and begins_in_markup, False, "", depth, opens_item)
    if level:
        return line._replace(kind="heading", level=level, title=_title(text, start)), False
    worded = [(first, last) for first, last, kind in parts if kind == "text" and text[first:last].strip()]
    if not begins_in_markup:  # a table's cell may open with code, or hold nothing else
        worded += [
            (first, last) for first, last, kind in parts if kind == "raw" and text.endswith("[", 0, first)
        ]
        worded.sort()
    if not worded and not (begins_in_markup and _is_in_sentence(text[start:], parts, scopes)):
        return Line(_wordless_kind(text, parts), depth=depth, opens_item=opens_item), False
    if not begins_in_markup:
        line = line._replace(start=worded[0][0])
        hang += "  "
    for _, last, kind in parts:
        if kind == "code" and (inner := _BLOCK_IN_CONTENT.match(text, last - 1)):
            if level := inner[0].count("="):
                line = line._replace(level=level, title=_title(text, inner.end()))
            return line, False
    has_comment = parts[-1][2] == "comment"
    code = text[start : parts[-1][0] if has_comment else None].strip(" \t")
    is_prose = (
        (begins_in_markup or _NAMED_CONTENT.fullmatch(text, start, line.start))
        and (is_markup(scopes) or code.rstrip(",)").endswith("]"))
        and not (is_ruled or "/*" in code)
    )
    if not is_prose:
        return line, False
    is_box = _STANDS_ALONE.match(code) and text[worded[0][0] - 1] == "["
    line = line._replace(kind="prose", joins=joins and not (is_box or _OPENS_BLOCK.match(code)), hang=hang)
    return line, is_markup(scopes) and not has_comment and not _closes_block(code)


def _is_in_sentence(text: str, parts: Stretches, scopes: list[str]) -> bool:
    """Whether a line with no words of its own holds a formula, a citation or the like."""
    is_running = not (_OPENS_BLOCK.match(text) or _STANDS_ALONE.match(text))
    return bool(parts) and is_running and is_markup(scopes)


def _wordless_kind(text: str, parts: Stretches) -> LineKind:
    kinds = {kind for first, last, kind in parts if text[first:last].strip()}
    if kinds == {"raw"} and not text.lstrip().startswith("```"):
        return "verbatim"
    return "comment" if kinds == {"comment"} else "syntax"


def _title(text: str, start: int) -> str:
    """What runs from `start` to the end of its content, without comments and labels."""
    text, scopes, title = text[start : start + _MOST_TITLE_CHARS], [CONTENT], ""
    for first, last, kind in stretches(text, 0, scopes):
        if not scopes:
            break
        part = text[first:last]
        title += "" if kind == "comment" else _LABEL.sub("", part) if kind == "text" else part
    return " ".join(title.split())


def _with_called_heading(line: Line, text: str, below: Sequence[str], scopes: list[str]) -> Line:
    """The line, with the level and title of a `#heading(…)[…]` that it holds."""
    at = text.find("#heading")
    if at < 0 or line.kind == "comment" or FUNCTION in scopes or _RULE.search(text, 0, at):
        return line
    if text.count("`", 0, at) % 2 or text.endswith("\\", 0, at) or "//" in text[:at]:
        return line
    text = "\n".join(each[:_MOST_TITLE_CHARS] for each in (text[at:], *below))
    call = _HEADING_CALL.match(text)
    assert call
    settings = call["settings"] or ""
    quoted = re.search(r'(?:^|,)\s*"([^"]*)"', settings)
    if not call["content"] and not quoted:
        return line
    depth = re.search(r"(?:level|depth): *([1-9])", settings)
    title = _title(text, call.end()) if call["content"] or not quoted else " ".join(quoted[1].split())
    kind = "fixed" if line.kind == "prose" else line.kind
    return line._replace(kind=kind, joins=False, level=int(depth[1]) if depth else 1, title=title)


MARKUP = Typst()
