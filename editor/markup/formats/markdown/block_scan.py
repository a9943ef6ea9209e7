"""CommonMark's blocks, line by line: quotes and list items that hold paragraphs, headings, code and HTML.

Most patterns are left to `re`'s cache, so that a text of plain paragraphs compiles few of them.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from editor.markup.formats.markdown.paragraph import is_table, paragraph_lines
from editor.markup.markup import Line, LineKind

_QUOTE = 0
_TAB_COLUMNS = 4
_CODE_INDENT = 4
_MOST_CONTAINERS = 40
_MAX_TITLE_CHARS = 1000

_HASHES = r"(#{1,6})(?:[ \xa0]|$)"
_RULE = r"(?:(?:- *){3,}|(?:\* *){3,}|(?:_ *){3,})$"
_FENCE = r"`{3,}(?=[^`]*$)|~{3,}"
_ITEM = r"([-+*]|(\d{1,9})[.)])( +|$)"
_FOOTNOTE = r"\[\^[^]\s]+\]: *"
_DEFINITION = (
    r"""\[(?=[^]]*[^]\s])(?:[^][\\]|\\.){1,999}\]: *(?:\n *)?(?:<[^<>\n]*>|[^<\s]\S*)"""
    r"""(?:(?: +| *\n *)(?:"[^"]*"|'[^']*'|\([^()]*\)))? *(?=\n|$)"""
)
_KEY = r"""[\w"'][^:=]*[:=]|#(?!#)|\[\w|---$"""
_DATA = rf"{_KEY}|[-\s\]}}]"
_BLOCK_TAGS = (
    "address|article|aside|base|basefont|blockquote|body|caption|center|col|colgroup|dd|details|dialog|dir|div"
    "|dl|dt|fieldset|figcaption|figure|footer|form|frame|frameset|h[1-6]|head|header|hr|html|iframe|legend|li"
    "|link|main|menu|menuitem|nav|noframes|ol|optgroup|option|p|param|search|section|summary|table|tbody|td"
    "|tfoot|th|thead|title|tr|track|ul"
)
_LONE_TAG = (
    r"""(?:<[a-z][a-z0-9-]*(?: +[a-z_:][\w.:-]*(?: *= *(?:[^ "'=<>`]+|'[^']*'|"[^"]*"))?)* */?>"""
    r"|</[a-z][a-z0-9-]* *>) *$"
)
_RAW_END = "</(?:pre|script|style|textarea)>"
# What opens an HTML block, what closes it ("" for a blank line), and what its lines are.
_HTML: tuple[tuple[str, str, LineKind], ...] = (
    (r"<(?:pre|textarea)(?:[ >]|$)", _RAW_END, "fixed"),
    (r"<(?:script|style)(?:[ >]|$)", _RAW_END, "syntax"),
    ("<!--", "-->", "comment"),
    (r"<\?", r"\?>", "syntax"),
    (r"<!\[CDATA\[", r"\]\]>", "syntax"),
    ("<!(?-i:[A-Z])", ">", "syntax"),
    (rf"</?(?:{_BLOCK_TAGS})(?:[ >]|/>|$)", "", "fixed"),
)


class Open(NamedTuple):
    containers: tuple[int, ...] = ()
    """Outermost first: 0 for a quote, or the width of a list item's indent, negative while it is empty."""
    leaf: str = ""
    """What is open in the innermost: "top", "front", "fence", "html", "paragraph" or nothing."""
    closer: str = ""
    kind: LineKind = "blank"
    """Of the lines of an HTML block."""


TOP = Open(leaf="top")
_PLAIN_FIRST, _PLAIN_NEXT = Line("prose"), Line("prose", continues=True, joins=True)


class BlockScan:
    """One call of `Markdown.scan`. Columns count through lines whose tabs are expanded."""

    def __init__(self, texts: Sequence[str], state: Open) -> None:
        self._texts = texts
        self._containers, self._leaf, self._closer, self._kind = state
        self._lines: list[Line] = []
        self._paragraph_start = 0
        self._is_unsure = state.leaf == "paragraph"
        """Whether the open paragraph may be something else to another reader, or began out of sight."""
        self._definition_stop = 0

    def run(self) -> tuple[list[Line], Open]:
        for text in self._texts:
            # Most lines are prose at the left margin, which needs no more thought than this.
            if not self._containers and text[:1].isalpha() and len(self._lines) >= self._definition_stop:
                if self._leaf == "paragraph":
                    self._lines.append(_PLAIN_NEXT)
                    continue
                if not self._leaf:
                    self._leaf, self._paragraph_start = "paragraph", len(self._lines)
                    self._lines.append(_PLAIN_FIRST)
                    continue
            line = self._line(text.expandtabs(_TAB_COLUMNS))
            if "\t" in text and line.start:
                widths = (len(text[:stop].expandtabs(_TAB_COLUMNS)) for stop in range(line.start + 1))
                line = line._replace(start=min(len(text), sum(width < line.start for width in widths)))
            self._lines.append(line)
        leaf = self._leaf
        self._close_leaf()
        is_html = leaf == "html"
        closer = self._closer if is_html or leaf in ("fence", "front") else ""
        return self._lines, Open(self._containers, leaf, closer, self._kind if is_html else "blank")

    def _line(self, text: str) -> Line:
        if self._leaf in ("top", "front") and (line := self._front_matter(text)):
            return line
        if len(self._lines) < self._definition_stop:
            return self._here("syntax", 0)
        column, matched = self._past_containers(text)
        is_blank = not text[column:].strip(" ")
        if matched == len(self._containers) and (line := self._in_leaf(text, column, is_blank)):
            return line
        opened: tuple[int, ...] = ()
        may_continue = self._leaf == "paragraph"
        while True:
            start = len(text) - len(text[column:].lstrip(" "))
            if start - column >= _CODE_INDENT or matched + len(opened) >= _MOST_CONTAINERS:
                break
            interrupts = may_continue and not opened and matched == len(self._containers)
            if interrupts and re.fullmatch("(?:=+|-+) *", text[start:]) and self._underline(text[start]):
                return self._here("syntax", start)
            if not (container := _container_at(text, column, start, interrupts)):
                break
            opened, column = (*opened, container[0]), container[1]
        rest, is_indented = text[start:], start - column >= _CODE_INDENT
        may_continue = may_continue and not opened
        if may_continue and rest and (is_indented or not self._opens_leaf(rest)):
            return self._here("fixed" if is_indented else "prose", start)._replace(continues=True, joins=True)
        # pandoc's own dialect lets no quote interrupt a paragraph.
        is_unsure = self._leaf == "paragraph" and opened[:1] == (_QUOTE,)
        self._close_leaf()
        self._containers, self._is_unsure = self._containers[:matched] + opened, is_unsure
        line = self._leaf_line(rest, start, is_indented)
        return line._replace(opens_item=any(opened))

    def _front_matter(self, text: str) -> Line | None:
        index = len(self._lines)
        if self._leaf == "top":
            self._leaf, self._closer = "", text.rstrip()
            following = self._texts[1:2]
            if self._closer not in ("---", "+++") or not following or not re.match(_KEY, following[0]):
                return None
            self._leaf = "front"
        elif text.rstrip() in (self._closer, "..."):
            self._leaf = ""
            return Line("syntax")
        # Unless it is closed in this paragraph, it lasts only while the text looks like data.
        if index == 0 and not any(each.rstrip() in (self._closer, "...") for each in self._texts[1:]):
            rest = [each for each in self._texts if each.strip() not in ("", self._closer)]
            if not all(re.match(_DATA, each) for each in rest) or "".join(rest[-1:]).startswith("#"):
                self._leaf = ""
                return None
        return Line("syntax" if text.strip() else "blank")

    def _past_containers(self, text: str) -> tuple[int, int]:
        """The column after the prefixes of the containers that go on in this line, and how many do."""
        column = 0
        for matched, width in enumerate(self._containers):
            start = len(text) - len(text[column:].lstrip(" "))
            if width == _QUOTE:
                if start - column >= _CODE_INDENT or not text.startswith(">", start):
                    return column, matched
                column = start + 1 + text.startswith(" ", start + 1)
            elif start == len(text):
                if width < 0:
                    return column, matched
            elif start - column < abs(width):
                return column, matched
            else:
                column += abs(width)
                if width < 0:
                    self._containers = (*self._containers[:matched], -width)
        return column, len(self._containers)

    def _in_leaf(self, text: str, column: int, is_blank: bool) -> Line | None:
        if self._leaf == "fence":
            if self._closer in text and re.fullmatch(f" {{0,3}}{self._closer}+ *", text[column:]):
                self._leaf = ""
                return self._here("syntax", column)
            return self._here("verbatim", column)
        if self._leaf == "html" and (self._closer or not is_blank):
            return self._html_line(text, column)._replace(continues=True)
        return None

    def _opens_leaf(self, rest: str) -> bool:
        """Whether a block that may interrupt a paragraph begins here."""
        if rest[0] == "<":
            return any(re.match(opener, rest, re.IGNORECASE) for opener, _, _ in _HTML)
        return rest[0] in "#-*_`~" and any(re.match(each, rest) for each in (_HASHES, _RULE, _FENCE))

    def _leaf_line(self, rest: str, start: int, is_indented: bool) -> Line:
        if not rest or is_indented:
            return self._here("verbatim" if rest else "blank", start)
        if rest[0] == "#" and (hashes := re.match(_HASHES, rest)):
            line = self._here("heading", start + hashes.end())
            return self._as_section(line, len(hashes[1]), rest[hashes.end() :])
        if rest[0] in "-*_" and re.match(_RULE, rest):
            return self._here("syntax", start)
        if rest[0] in "`~" and (fence := re.match(_FENCE, rest)):
            self._leaf, self._closer = "fence", fence[0]
            return self._here("syntax", start)
        for opener, closer, kind in (*_HTML, (_LONE_TAG, "", "fixed")) if rest[0] == "<" else ():
            if re.match(opener, rest, re.IGNORECASE):
                self._leaf, self._closer, self._kind = "html", closer, kind
                return self._html_line(" " * start + rest, start)
        index = len(self._lines)
        below = () if self._containers else self._texts[index + 1 : index + 3]
        if rest[0] == "[" and (link := re.match(_DEFINITION, "\n".join([rest, *map(_if_plain, below)]))):
            self._definition_stop = index + 1 + link[0].count("\n")
            return self._here("syntax", start)
        self._leaf, self._paragraph_start = "paragraph", index
        return self._here("prose", start)

    def _html_line(self, text: str, column: int) -> Line:
        if self._closer and (end := re.search(self._closer, text[column:], re.IGNORECASE)):
            self._leaf = ""
            if text[column + end.end() :].strip():
                return self._here("fixed", column + end.end())
        line = self._here(self._kind, column)
        # CommonMark sees no heading in a tag, but the section above must not swallow it.
        tag = not self._closer and not self._containers and re.match(" *<h([1-6])[ >]", text, re.IGNORECASE)
        return line._replace(level=-int(tag[1])) if tag else line

    def _underline(self, sign: str) -> bool:
        """Make the open paragraph a heading, unless it is a table."""
        first = self._paragraph_start
        words = [
            text[line.start :].strip()
            for text, line in zip(self._texts[first:], self._lines[first:], strict=False)
        ]
        if not words or is_table(words):
            return False
        self._lines[first:] = [line._replace(kind="heading", joins=False) for line in self._lines[first:]]
        self._lines[first] = self._as_section(self._lines[first], 1 if sign == "=" else 2, " ".join(words))
        self._leaf = ""
        return True

    def _as_section(self, line: Line, level: int, words: str) -> Line:
        """A heading within a quote or a list item is part of that, and divides nothing."""
        title = re.sub(r"(?:^|[ \t])(?:#+|\{#[^}]*\})$", "", words[:_MAX_TITLE_CHARS].strip()).strip()
        line = line._replace(title=title)
        return line._replace(inset_level=level) if self._containers else line._replace(level=level)

    def _close_leaf(self) -> None:
        if self._leaf == "paragraph":
            first, stop = self._paragraph_start, len(self._lines)
            hang = "".join("> " if width == _QUOTE else " " * abs(width) for width in self._containers)
            above = self._texts[first - 1] if first else ""
            # A rule to CommonMark, but to pandoc the line under the head of a table.
            is_head = re.fullmatch(r"[ >]*-+(?: +-+)+ *", "".join(self._texts[stop : stop + 1])) is not None
            self._lines[first:] = paragraph_lines(
                self._texts[first:stop],
                self._lines[first:],
                hang,
                above,
                is_unsure=self._is_unsure or is_head,
            )
        self._leaf, self._is_unsure = "", False

    def _here(self, kind: LineKind, start: int) -> Line:
        quotes = self._containers.count(_QUOTE)
        return Line(kind, start, depth=len(self._containers) - quotes, role="quote" if quotes else "")


def _container_at(text: str, column: int, start: int, interrupts: bool) -> tuple[int, int] | None:
    """The container whose marker stands at `start`, and the column after that marker."""
    rest = text[start:]
    if rest.startswith(">"):
        return _QUOTE, start + 1 + rest.startswith("> ")
    if rest.startswith("[^") and (note := re.match(_FOOTNOTE, rest)):
        return _CODE_INDENT, start + note.end()
    item = re.match(_ITEM, rest) if rest[:1] in "-+*0123456789" else None
    if item is None or re.match(_RULE, rest):
        return None
    is_empty = item.end() == len(rest)
    if interrupts and (is_empty or int(item[2] or 1) != 1):
        return None
    stop = start + item.end(1) + (1 if is_empty or len(item[3]) > _CODE_INDENT else len(item[3]))
    return (column - stop if is_empty else stop - column), min(stop, len(text))


def _if_plain(text: str) -> str:
    """The line, unless it begins another block and so cannot finish a link's definition."""
    is_block = re.match(rf" {{0,3}}(?:>|{_ITEM}|{_HASHES}|{_FENCE}|{_RULE})", text) or any(
        re.match(opener, text.lstrip(" "), re.IGNORECASE) for opener, _, _ in _HTML
    )
    return "" if is_block else text.expandtabs(_TAB_COLUMNS)
