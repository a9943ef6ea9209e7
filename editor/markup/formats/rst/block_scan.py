"""The blocks of reStructuredText, which nest by their indents."""

import re
from collections.abc import Sequence
from string import punctuation
from typing import Literal, NamedTuple

from editor.markup.formats.rst.directives import content_of
from editor.markup.markup import BLANK_LINE, Line, LineKind
from editor.text.cells import cell_count

_COUNTER = r"(?:[0-9]{1,9}|[A-Za-z#]|[ivxlcdm]{2,9}|[IVXLCDM]{2,9})"
MARKER = rf"(?:[-+*•‣⁃]|\({_COUNTER}\)|{_COUNTER}[.)])(?:[ \t]+|$)"
FIELD = r":(?![: ])(?:[^:\\\n]|\\.|:(?![ `\n]|$))*+(?<! ):(?=\s|$)"
ADORNMENT = r"(?P<sign>[!-/:-@\[-`{-~])(?P=sign)*+"

_ADORNMENT = re.compile(rf"{ADORNMENT}[ \t]*$")
_FIELD = re.compile(FIELD)
_OPENER = re.compile(
    rf"(?P<item>{MARKER})|(?P<field>{FIELD})"
    r"|(?P<note>\.\.[ \t]+\[[^]\s]+\](?:[ \t]+|$))"
    r"|(?P<directive>\.\.[ \t]+(?P<name>\w+(?:[-.+:]\w+)*+) ?::(?:[ \t]+|$))"
    r"|(?P<target>\.\.[ \t]+[_|]|__(?:[ \t]|$))|(?P<comment>\.\.(?:[ \t]|$))"
    r"|(?P<doctest>>>>(?:[ \t]|$))|(?P<table>=+(?: +=+)++[ \t]*$)"
    # A grid table, a line block, an attribution, and a list of options.
    r"|(?P<layout>\+[-=]|\|(?:[ \t]|$)|(?:--|—)-?[ \t]|—|(?:--?|[+/])\w(?:\S| (?! ))*+  )"
)
_TAB_COLUMNS = 8
_UNKNOWN = _BLANK = -1
_SURE_ADORNMENT_CHARS = 4
_PROSE = Line("prose")
_MORE_PROSE = Line("prose", continues=True, joins=True)


class Body(NamedTuple):
    """The lines that are indented by more than `over`."""

    over: int
    column: int
    """Where its blocks begin. Unknown until it has a line to itself."""
    holds: Literal["blocks", "field", "item", "quote", "table", "literal"] | LineKind
    """A "field" holds blocks too, but its first has one line, after which pandoc sees no paragraph break."""


class Open(NamedTuple):
    styles: tuple[str, ...] = ()
    """The adornments of titles, outermost first."""
    bodies: tuple[Body, ...] = (Body(-1, 0, "blocks"),)


class BlockScan:
    """One paragraph's scan. Each method takes lines from `at` on, and says what they are."""

    def __init__(self, texts: Sequence[str], state: Open) -> None:
        self.texts, self.styles, self.bodies = texts, state.styles, list(state.bodies)
        self.starts = [len(text) - len(text.lstrip(" \t\f\v")) for text in texts]
        self.indents = [
            _BLANK if start == len(text) else start and _column(text, start)
            for text, start in zip(texts, self.starts, strict=True)
        ]
        self.indents += _BLANK, _BLANK
        self.lines: list[Line] = []

    def run(self) -> tuple[list[Line], Open]:
        while (at := len(self.lines)) < len(self.texts):
            if self.indents[at] == _BLANK:
                self.lines.append(BLANK_LINE)
            elif not self._goes_on(at):
                self._block(at)
        return self.lines, Open(self.styles, tuple(self.bodies))

    def _goes_on(self, at: int) -> bool:
        """Close the bodies that end above this line, and take it if it is within one that has no blocks."""
        indent, bodies, text = self.indents[at], self.bodies, self.texts[at]
        if bodies[-1] == (indent, _UNKNOWN, "literal") and text[self.starts[at]] in punctuation:
            bodies.pop()
            if not self._heading(at):
                self._take(at, self._run_stop(at, indent - 1), "verbatim")
            return True
        while indent <= bodies[-1].over:
            bodies.pop()
        over, column, holds = bodies[-1]
        if holds == "table":
            is_border = not text.strip("= \t")
            if not at and "  " not in text.strip() and self._heading(at):
                del bodies[1:]  # the table was left open
                return True
            if is_border and self.indents[at + 1] == _BLANK:
                bodies.pop()
            self._take(at, at + 1, "syntax" if is_border else "fixed")
        elif holds == "literal":
            bodies[-1] = Body(over, _UNKNOWN, "verbatim")
            self.lines.append(Line("verbatim"))
        elif holds == "verbatim" or holds == "comment" or holds == "syntax" or holds == "fixed":
            self.lines.append(Line(holds))
        else:
            if column == _UNKNOWN or indent < column:
                bodies[-1] = Body(over, indent, holds)
            elif indent > column:
                is_definition = at and self.indents[at - 1] != _BLANK
                bodies.append(Body(column, indent, "blocks" if is_definition else "quote"))
            return False
        return True

    def _block(self, at: int) -> None:
        text, start, column = self.texts[at], self.starts[at], self.indents[at]
        opener = _OPENER.match(text, start)
        may_be_title = not opener or opener.lastgroup == "layout" or _is_counter(opener)
        if may_be_title and not column and self._heading(at):
            return
        opens_item = False
        while opener and opener["item"] and self._is_item(at, opener, column):
            start, opens_item = opener.end(), True
            inner = column + _column(text, start, opener.start(), column)
            self.bodies.append(Body(column, inner if start < len(text) else _UNKNOWN, "item"))
            column, opener = inner, _OPENER.match(text, start)
        if opener:
            self._construct(at, opener, column)
        elif (
            _ADORNMENT.match(text, start) and self.indents[at + 1] == _BLANK and text[start:].strip() != "::"
        ):
            self._take(at, at + 1, "syntax")
        else:
            self._paragraph(at, start)
        if opens_item:
            line = self.lines[at]
            self.lines[at] = line._replace(start=max(start, line.start), opens_item=True, depth=self._depth())

    def _construct(self, at: int, opener: re.Match[str], column: int) -> None:
        match opener.lastgroup:
            case "field":
                self._opened(at, opener.start(), column, opener.end())
            case "note":
                self._opened(at, opener.end(), column, opener.end())
            case "directive":
                self._directive(at, opener, column)
            case "target":
                self.bodies.append(Body(column, _UNKNOWN, "syntax"))
                self._take(at, at + 1, "syntax")
            case "comment":
                if opener.string[opener.end() :].strip() or self.indents[at + 1] != _BLANK:
                    self.bodies.append(Body(column, _UNKNOWN, "comment"))
                self._take(at, at + 1, "comment")
            case "doctest":
                self._take(at, self._run_stop(at, column - 1), "verbatim")
            case "table":
                self.bodies.append(Body(column - 1, column, "table"))
                self._take(at, at + 1, "syntax")
            case _:
                self._unsure(at, self._run_stop(at, column - 1), opener.start())

    def _directive(self, at: int, opener: re.Match[str], column: int) -> None:
        content, stop = content_of(opener["name"]), self._run_stop(at, column)
        options = next((each for each in range(at + 1, stop) if self._matches(_FIELD, each)), stop)
        has_words = opener.end() < len(opener.string)
        if content == "admonition" and (options == stop or options > at + 1 or has_words):
            self._opened(at, opener.end(), column, opener.end())
            return
        if content == "verbatim" or content == "syntax":
            self.bodies.append(Body(column, _UNKNOWN, content))
            self._take(at, stop if options == at + 1 else at + 1, "syntax")
            return
        self.bodies.append(Body(column, _UNKNOWN, "fixed" if content == "fixed" else "blocks"))
        if opener["name"].startswith(("version", "deprecated")) and options == stop:
            self._take(at, at + 1, "fixed", opener.end())
            return
        self._take(at, options, "fixed", opener.end())
        self._take(options, stop, "syntax")

    def _opened(self, at: int, start: int, column: int, words: int) -> None:
        """A body that may begin on its opener's line, and whose next line sets its indent."""
        below, text = self.indents[at + 1], self.texts[at]
        if below > column:
            self.bodies.append(Body(column, below, "blocks"))
        else:
            self.bodies.append(Body(column, _UNKNOWN, "field" if start < words else "blocks"))
        rest = text[words:].lstrip(" \t")
        if not rest:
            self._take(at, at + 1, "fixed" if start < words else "syntax", start if start < words else 0)
        elif _OPENER.match(rest):
            self.bodies[-1] = Body(column, _UNKNOWN, "fixed")
            self._take(at, at + 1, "fixed", start)
        else:
            self._paragraph(at, start, " " * (column + 3))

    def _paragraph(self, at: int, start: int, usual_hang: str = "") -> None:
        over, column, holds = self.bodies[-1]
        texts, stop = self.texts, at + 1
        is_sure = start < len(texts[at]) and not _ADORNMENT.match(texts[at], start)
        while column != _UNKNOWN and self.indents[stop] == column:
            is_sure = is_sure and not (self._matches(_OPENER, stop) or self._matches(_ADORNMENT, stop))
            stop += 1
        # Above a deeper line, one line is a term, and several are an error. So is an item's lack of indent.
        below = self.indents[stop]
        if below > over or (below == over != _BLANK and holds == "item" and not self._matches(_OPENER, stop)):
            is_sure = False
        if not is_sure:
            self._unsure(at, stop, start)
            return
        if len(self.bodies) == 1:
            self.lines += _PROSE, *[_MORE_PROSE] * (stop - at - 1)
        else:
            hang = texts[at + 1][: self.starts[at + 1]] if stop > at + 1 else usual_hang
            hang = hang or re.sub(r"[^\t]", " ", texts[at][:start])
            depth, role = self._depth(), "quote" if holds == "quote" else ""
            self.lines.append(Line("prose", start, hang=hang, depth=depth, role=role))
            self.lines += [
                Line("prose", more, True, True, depth=depth, role=role) for more in self.starts[at + 1 : stop]
            ]
        self._expect_literal(stop)

    def _unsure(self, at: int, stop: int, start: int) -> None:
        self._take(at, stop, "fixed", start)
        self._expect_literal(stop)

    def _expect_literal(self, stop: int) -> None:
        if self.texts[stop - 1].rstrip().endswith("::"):
            over, column, _ = self.bodies[-1]
            self.bodies.append(Body(max(over, column), _UNKNOWN, "literal"))

    def _heading(self, at: int) -> bool:
        texts, indents = self.texts, self.indents
        if indents[at] or indents[at + 1] == _BLANK:
            return False
        overline = _ADORNMENT.match(texts[at]) if indents[at + 2] == 0 else None
        if overline and not texts[at + 2].startswith(overline["sign"]):
            overline = None
        title_at = at + bool(overline)
        underline = _ADORNMENT.match(texts[title_at + 1])
        title = texts[title_at].strip()
        if not underline or (len(title) >= _SURE_ADORNMENT_CHARS and _ADORNMENT.match(title)):
            return False
        length = len(underline[0].rstrip())
        if length < _SURE_ADORNMENT_CHARS and length < cell_count(title):
            return False
        style = underline["sign"] * (1 + bool(overline))
        if style not in self.styles:
            self.styles += (style,)
        self.lines += *[Line("syntax")] * bool(overline), Line("heading"), Line("syntax")
        self.lines[at] = self.lines[at]._replace(level=self.styles.index(style) + 1, title=title)
        return True

    def _is_item(self, at: int, opener: re.Match[str], column: int) -> bool:
        """`A. Einstein was` opens an item only above a blank line, an indent or the next item."""
        if not _is_counter(opener) or self.indents[at + 1] != column:
            return True
        below = _OPENER.match(self.texts[at + 1], self.starts[at + 1])
        if not below or not _is_counter(below) or below.end() == len(below.string):
            return False
        this, following = (each[0].strip("(). \t") for each in (opener, below))
        if this.isdigit():
            return following in ("#", str(int(this) + 1))
        return following == "#" or (this.isalpha() and following.isalpha() and this != following)

    def _matches(self, pattern: re.Pattern[str], at: int) -> bool:
        return pattern.match(self.texts[at], self.starts[at]) is not None

    def _run_stop(self, at: int, over: int) -> int:
        """The first line after `at` that is blank, or indented by no more than `over`."""
        at += 1
        while self.indents[at] > over:
            at += 1
        return at

    def _take(self, at: int, stop: int, kind: LineKind, start: int = 0) -> None:
        depth = self._depth()
        self.lines += [Line(kind, start * (each == at), each > at, depth=depth) for each in range(at, stop)]

    def _depth(self) -> int:
        return sum(body.holds == "item" for body in self.bodies)


def _is_counter(opener: re.Match[str]) -> bool:
    return opener.lastgroup == "item" and len(opener[0].rstrip()) > 1


def _column(text: str, stop: int, start: int = 0, column: int = 0) -> int:
    """How many columns text[start:stop] takes, if it begins in `column`."""
    lead = " " * (column % _TAB_COLUMNS)
    return len((lead + text[start:stop]).expandtabs(_TAB_COLUMNS)) - len(lead)
