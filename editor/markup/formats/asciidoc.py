"""AsciiDoc, as Asciidoctor reads it, with the older underlined titles."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from editor.markup.formats.inline_rules import Content, InlineRules, Rule, held
from editor.markup.markup import BLANK_LINE, Inline, Line, LineKind, Markup

_OPENER = re.compile(
    r"(?P<fence>(?:-{4,}|\.{4,}|={4,}|\*{4,}|_{4,}|\+{4,}|/{4,}|--|[|,:!]={3,})$|```(?!`))"
    r"|(?P<comment>//(?!/))|(?P<attributes>\[(?:[\w\[.#%{,\"'].*)?\]$)|(?P<attach>\+$)"
    r"|(?P<directive>(?:ifn?def|ifeval|endif|include)::)"
    r"|(?P<heading>(?:={1,6}|#{1,6})[ \t]+(?=\S))|(?P<entry>:!?\w[^:]*:(?:[ \t]|$))"
    r"|(?P<syntax>\w[\w-]*::(?:\S[^\[]*)?\[.*\]$|'{3,}$|<{3,}$|(?:- ?- ?-|\* ?\* ?\*|_ ?_ ?_)$)"
    r"|(?P<item>[ \t]*(?P<marker>-|\*{1,5}|\.{1,5}|•|[0-9]+\.|[A-Za-z]\.|[ivxIVX]+\)|^<(?:[0-9]+|\.)>)[ \t]+"
    r"(?:\[[ x*]\][ \t]+)?)"
    r"|(?P<title>\.(?=\.?[^ \t.]))"
    # A quotation as in Markdown, an attribution, a table's row, and an underline.
    r"|(?P<layout>[>|\f]|-- |[-=~^+]{2,}$|[ \t]+\+$)"
)
_TERM = re.compile(r"(?<=[^:])(?::{2,4}|;;)(?=\s|$)")
_LABEL = re.compile(r"(?:NOTE|TIP|IMPORTANT|WARNING|CAUTION):")
_SLASHES = re.compile(r"(?<=[^/])(?<!\w:)//")
"""Within a line and outside an address, these may open a comment for pandoc."""
_UNDERLINES = "=-~^+"
_FENCE_KINDS: dict[str, LineKind] = {
    **dict.fromkeys(("----", "....", "```"), "verbatim"),
    **dict.fromkeys(("|===", ",===", ":===", "!==="), "fixed"),
    "++++": "syntax",
    "////": "comment",
}
# By a block's style. Any other is an extension's, and leaves the lines as they are.
_STYLE_KINDS: dict[str, LineKind] = {
    **dict.fromkeys(("source", "listing", "literal"), "verbatim"),
    **dict.fromkeys(("pass", "stem", "latexmath", "asciimath"), "syntax"),
    **dict.fromkeys(("NOTE", "TIP", "IMPORTANT", "WARNING", "CAUTION", "quote", "example"), "prose"),
    **dict.fromkeys(("", "sidebar", "abstract", "partintro", "open", "normal"), "prose"),
    **dict.fromkeys(("horizontal", "qanda", "glossary", "bibliography", "square", "circle", "disc"), "prose"),
    **dict.fromkeys(("arabic", "loweralpha", "upperalpha", "lowerroman", "upperroman"), "prose"),
    "comment": "comment",
}
_MOST_NESTED = 20
_MORE_PROSE = Line("prose", continues=True, joins=True)


def _marked(sign: str, role: str) -> tuple[Rule, Rule]:
    """Doubled, a sign works anywhere. Single, it works only around whole words."""
    content: Content = "literal" if role == "code" else "markup"
    return (
        Rule(sign * 2, sign * 2, role, content),
        Rule(rf"(?<![^\W_]|[;:}}]){sign}(?=\S)", rf"(?<=\S){sign}(?![^\W_])", role, content),
    )


_RULES = InlineRules(
    r"[\\*_`#+\[<(\"'$-]|footnote:|\b(?!\w{1,12}footnote:)[a-z][a-z0-9]{1,12}:",
    Rule(r"\\(?=[^\w\s]|_)", r"(?s)(?<=\\.)", content="literal"),
    Rule(r"[\"']`(?=\S)", r"(?<=\S)`[\"']"),
    Rule(r"``(?=[^`]+'')", "''", content="literal"),
    Rule(r"\+\+\+", r"\+\+\+", "code", "space"),
    Rule(r"\$\$", r"\$\$", "code", "literal"),
    *_marked(r"\*", "strong"),
    *_marked("_", "emphasis"),
    *_marked("#", ""),
    *_marked("`", "code"),
    *_marked(r"\+", "code"),
    Rule(r"\[\[[^][]+\]\]\]?|\(\(\([^()]+\)\)\)", role="marker", content="nothing"),
    Rule(r"\[[.#\w][^][]*\](?=[#*_`])", role="marker", content="nothing"),
    Rule(r"<<[^<>,]+,\s*", ">>", "link", "literal"),
    Rule(r"<<(?=\w)", ">>", "link", "literal"),
    Rule(
        r"(?:stem|latexmath|asciimath|pass|indexterm|anchor|icon):[^\s\[]{0,80}\[",
        r"(?<!\\)\]",
        "code",
        "space",
    ),
    Rule(r"image:[^\s\[]{1,500}\[", r"(?<!\\)\]", "link", "space"),
    Rule(r"(?<=\s)--\s+", content="literal"),  # at a line's end it is no dash to pandoc
    Rule(r"footnote:[\w-]{0,80}\[", r"(?<!\\)\]", "comment", sign_reads=" "),
    Rule(r"(?:https?|link|mailto):[^\s\[]{1,500}\[(?=[^][=\"]+\])", r"\]", "link"),
    Rule(r"(?:kbd|btn|xref):[^\s\[]{0,500}\[", r"(?<!\\)\]", "link", "literal"),
    Rule(r"[a-z0-9]+:[^\s\[]{0,500}\[[^][]*\]|https?://[^\s\[<>]+", role="link", content="literal"),
)
_CELL = re.compile(r"(?:(?<!\S)[\d.+*<>^]{0,12}[adehlmsv]?)?(?<!\\)\|")


class Open(NamedTuple):
    fences: tuple[tuple[str, LineKind], ...] = ()
    """What closes each open block, and the kind of its lines: "prose" if it holds further blocks."""
    markers: tuple[str, ...] = ()
    """Those of the open lists. Each block has lists of its own."""
    style: str = ""
    """Of the block to come."""
    follows: str = "top"
    """What came last, where it matters: "top", "header", "entry" that goes on, "attach", "term", or ""."""
    has_hard_breaks: bool = False
    misread: str = ""
    """Pandoc misses a fence right below prose, and may then take the closer for an opener. This is "missed"
    within such a block, and after it the fence that pandoc believes open. No prose is refilled there."""


class _Scan:
    """One paragraph's scan. Each method takes lines from `at` on, and says what they are."""

    def __init__(self, texts: Sequence[str], state: Open) -> None:
        self.texts = [*(text.rstrip(" \t") for text in texts), ""]
        self.fences, self.markers, self.style, self.follows, self.has_hard_breaks, self.misread = state
        self.run_start = 0
        """The first of the lines that pandoc reads as one block, within one whose fence it has missed."""
        self.lines: list[Line] = []

    def run(self) -> tuple[list[Line], Open]:
        while (at := len(self.lines)) < len(self.texts) - 1:
            text = self.texts[at]
            if not text:
                self.lines.append(BLANK_LINE)
                self.follows = "" if self.follows in ("header", "entry") else self.follows
            elif self.fences and (
                closed := [index for index, each in enumerate(self.fences) if each[0] == text]
            ):
                self.fences, self.follows = self.fences[: closed[0]], ""
                if self.misread == "missed":
                    is_seen = all(each[:1] in " \t" for each in self.texts[self.run_start : at])
                    self.misread = text if is_seen else ""
                self.lines.append(Line("syntax"))
            elif self.fences and self.fences[-1][1] != "prose":
                self.lines.append(Line(self.fences[-1][1]))
            else:
                self._block(at, text)
        return self.lines, Open(
            self.fences, self.markers, self.style, self.follows, self.has_hard_breaks, self.misread
        )

    def _block(self, at: int, text: str) -> None:
        opener = _OPENER.match(text)
        group = opener.lastgroup if opener else None
        if group == "entry" or self.follows == "entry":
            if re.match(r":!?hardbreaks(?:-option)?!?:", text):
                self.has_hard_breaks = "!" not in text
            self.follows = "entry" if text.endswith((" \\", " +")) else self.follows.replace("entry", "")
            self.lines.append(Line("syntax"))
        elif group in ("comment", "directive"):
            self.lines.append(Line("comment" if group == "comment" else "syntax"))
        elif group == "attributes":
            self._attributes(text)
        elif not self._heading(at, opener):
            if self.follows == "header" and not opener:
                self.lines.append(Line("syntax"))  # the author, or the revision
            elif opener and group == "title":
                self.lines.append(Line("fixed", opener.end()))
            else:
                self._content(at, opener)

    def _attributes(self, text: str) -> None:
        if "hardbreaks" in text or self.style == "hardbreaks":
            self.style = "hardbreaks"
        elif not text.startswith("[[") and (style := re.match(r"\[([\w-]+)[],.#%]", text)):
            self.style = style[1]
        self.lines.append(Line("syntax"))

    def _heading(self, at: int, opener: re.Match[str] | None) -> bool:
        text, below = self.texts[at : at + 2]
        if (self.fences or self.texts[at - 1] == "+") and self.style not in ("discrete", "float"):
            return False
        if opener and opener["heading"]:
            signs = opener[0].rstrip()
            level, title = len(signs), text[opener.end() :].removesuffix(f" {signs}").strip()
            self.lines.append(Line("heading", opener.end()))
        elif (
            below
            and below[0] in _UNDERLINES
            and abs(len(below) - len(text)) < 2
            and not below.strip(below[0])
            and not text.startswith(".")
            and any(map(str.isalnum, text))
        ):
            level, title = _UNDERLINES.index(below[0]) + 1, text.strip()
            self.lines += Line("heading"), Line("syntax")
        else:
            return False
        while at and self.lines[at - 1].kind == "syntax" and self.texts[at - 1].startswith("["):
            at -= 1  # the anchor and the style above a title are its section's
        self.lines[at] = self.lines[at]._replace(level=level, title=title)
        self.follows = "header" if level == 1 and self.follows == "top" else ""
        self.markers, self.style = (), ""
        return True

    def _content(self, at: int, opener: re.Match[str] | None) -> None:
        text, group = self.texts[at], opener.lastgroup if opener else None
        style, follows = self.style, self.follows
        kind = _STYLE_KINDS.get(style, "fixed")
        self.style, self.follows = (style, "attach") if group == "attach" else ("", "")
        is_in_list = follows in ("attach", "term") or (at > 0 and self.lines[-1].depth > 0)
        if opener and group == "fence":
            if self.misread == text:
                self.misread, self.run_start = "missed", at + 1
            elif not self.misread and text[0] in "-." and len(text) > 2 and self._follows_prose(at):
                self.misread = "missed"
            if len(self.fences) < _MOST_NESTED:
                self.fences += ((opener[0], _FENCE_KINDS.get(opener[0][:4], kind)),)
            self.markers = self.markers if is_in_list or len(self.fences) > 1 else ()
            self.lines.append(Line("syntax"))
        elif group in ("attach", "syntax"):
            self.lines.append(Line("syntax", depth=len(self.markers) if group == "attach" else 0))
        elif kind in ("verbatim", "syntax", "comment"):
            self._run(at, kind)
        elif opener and group == "item":
            self._open_item(re.sub(r"[0-9]+|[a-z]+", "1", opener["marker"]))
            hang = re.sub(r"[^\t]", " ", text[: opener.end("marker") + 1])
            is_indented_number = text[0] in " \t" and opener["marker"][0] not in "-*."
            if is_indented_number or _OPENER.match(text[opener.end() :]):
                kind = "fixed"  # to pandoc the first is code, and the second holds another block
            self._paragraph(at, opener.end(), hang, kind, opens_item=True)
        elif term := _TERM.search(text):
            self._open_item(term[0])
            # To pandoc the first is code, and the second opens another block.
            if text[0] in " \t" or _OPENER.match(text[term.end() :].lstrip()):
                self._run(at, "fixed")
            elif term.end() == len(text):
                self.style, self.follows = style, "term"
                self.lines.append(Line("fixed", depth=len(self.markers)))
            else:
                self._paragraph(at, 0, "  ", kind)
        else:
            self.markers = self.markers if is_in_list or text[0] in " \t" else ()
            start = len(text) - len(text.lstrip(" \t"))
            if start and follows != "term":
                self._run(at, "verbatim")
            elif start and not self.texts[at - 1]:  # a term's description, but code to pandoc
                self._run(at, "fixed")
            else:
                self._paragraph(at, start, text[:start], "fixed" if opener else kind)

    def _follows_prose(self, at: int) -> bool:
        return at > 0 and self.lines[-1].kind in ("prose", "fixed") and self.texts[at - 1][0] != "."

    def _open_item(self, marker: str) -> None:
        outer = self.markers[: self.markers.index(marker)] if marker in self.markers else self.markers
        self.markers = (*outer[:_MOST_NESTED], marker)

    def _stop(self, at: int, *, at_items: bool) -> tuple[int, bool]:
        """Where the paragraph ends, and whether all its further lines look like nothing but prose."""
        is_plain = True
        while text := self.texts[at := at + 1]:
            opener = _OPENER.match(text)
            group = opener.lastgroup if opener else None
            is_item = group == "item" or (("::" in text or ";;" in text) and _TERM.search(text))
            if group in ("fence", "attributes", "attach") or (is_item and at_items):
                break
            if text[0] in " \t" and _OPENER.match(text.lstrip(" \t")):
                is_plain = False
            is_plain = is_plain and not is_item and group in (None, "comment", "directive")
        return at, is_plain

    def _run(self, at: int, kind: LineKind) -> None:
        stop, _ = self._stop(at, at_items=False)
        self.lines += [Line(kind, depth=len(self.markers))] * (stop - at)

    def _paragraph(self, at: int, start: int, hang: str, kind: LineKind, *, opens_item: bool = False) -> None:
        stop, is_plain = self._stop(at, at_items=bool(self.markers))
        texts, depth = self.texts, len(self.markers)
        is_plain = is_plain and not any("//" in text and _SLASHES.search(text) for text in texts[at:stop])
        if not is_plain or self.has_hard_breaks or self.misread or _LABEL.fullmatch(texts[at]):
            kind = "fixed"
        role = "quote" if self.fences and self.fences[-1][0][0] == "_" else ""
        if stop > at + 1 and (opens_item or hang):
            hang = texts[at + 1].removesuffix(texts[at + 1].lstrip(" \t"))
        self.lines.append(Line(kind, start, hang=hang, depth=depth, opens_item=opens_item, role=role))
        for index in range(at + 1, stop):
            text = texts[index]
            if text[0] in "/ie" and (opener := _OPENER.match(text)) and opener.lastgroup != "item":
                self.lines.append(Line("comment" if opener["comment"] else "syntax", depth=depth))
                continue
            start = len(text) - len(text.lstrip(" \t"))
            joins = self.lines[-1].kind == kind == "prose" and not texts[index - 1].endswith((" +", "\t+"))
            if joins and not (start or depth or role):
                self.lines.append(_MORE_PROSE)
            else:
                self.lines.append(Line(kind, start, True, joins, text[:start], depth, role=role))


class AsciiDoc(Markup[Open]):
    name = "asciidoc"
    start = Open()
    comment = "// ", ""
    has_comments_in_blocks = False  # Asciidoctor drops them, but pandoc prints them
    reference = r"<<[^,>]{1,200}|\{[\w-]+\}"
    item_marker = r"-|\*{1,5}|\.{1,5}|[0-9]{1,3}\."

    def scan(self, lines: Sequence[str], state: Open) -> tuple[list[Line], Open]:
        return _Scan(lines, state).run()

    def inlines(self, block: str) -> Iterable[Inline]:
        if "|" in block and "\n" not in block and _CELL.match(block.lstrip()):
            return _RULES.find_in_cells(block, _CELL)
        found = _RULES.find(block)
        # A note stays on one line for pandoc, to which any `::` on a first line ends a term.
        spans = [(start, stop) for start, stop, role, _ in found if role == "comment"]
        if term := re.search("::|;;", block.partition("\n")[0]):
            spans.append((len(block) - len(block.lstrip()), term.end()))
        return found + held(block, found, spans)

    def may_break(self, before: str, after: str) -> bool:
        first = after.split(" ", 1)[0]
        return not (
            before.endswith(("+", "\\", "::", ";;"))
            or _LABEL.fullmatch(before.rsplit(" ", 1)[-1])
            or after.startswith(("[", "+", "--"))
            or _LABEL.match(after)
            or _OPENER.match(after)
            or _OPENER.match(first)
        )


MARKUP = AsciiDoc()
