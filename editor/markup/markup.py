"""What plait asks of a format: what each line is, and which of its characters are words.

A text is scanned a paragraph at a time. All that the text above has left open, such as a code fence or a
list, travels in a small state, so scanning can stop and resume at any paragraph, and be remembered.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Generic, Literal, NamedTuple, TypeVar

State = TypeVar("State", bound=Hashable)

LineKind = Literal["blank", "prose", "heading", "fixed", "verbatim", "comment", "syntax"]
"""
- "prose" may be refilled. A format says so only when it is sure.
- "heading" and "fixed" hold words, but their layout means something: a table's row, verse, a speaker's cue.
- "verbatim" is code, in which markup means nothing.
- "comment" and "syntax" are not read at all. Syntax is a fence, a rule, front matter, a preamble or maths.
"""
WORDED: tuple[LineKind, ...] = ("prose", "heading", "fixed")

END = -1000
"""As a line's level: no section reaches this line or any after it."""


class Line(NamedTuple):
    kind: LineKind
    start: int = 0
    """The column at which the words begin, past any indent, quote marks and marker."""
    continues: bool = False
    """Whether it is in one block with the line above, so that emphasis, say, may run on into it."""
    joins: bool = False
    """Whether it continues prose and the line end above it means no more than a space."""
    hang: str = ""
    """For prose that does not join: what must open each further line that its words are broken onto."""
    depth: int = 0
    """How many list items hold it."""
    opens_item: bool = False
    level: int = 0
    """Above 0 if a section begins at this line. 1 is the outermost. Below 0 if sections of that
    depth only end here, as they do at a slide with no title."""
    title: str = ""
    """That section's title, as it is written, on one line."""
    role: str = ""
    """A style for the whole line, where its kind does not say enough: "quote", "added" or "removed"."""
    most_cells: int = 0
    """The width that custom asks it to keep within, if the format `has_width_limits`; 0 for any."""
    is_counted: bool = True
    """Whether the words of the block that it opens count, which follows the format's usual counter."""
    inset_level: int = 0
    """Above 0, with a `title`, for a heading inside a quote or a list item. It begins no section."""


BLANK_LINE = Line("blank")


class Inline(NamedTuple):
    """Characters start..stop of a block. Those that have a `reads` never overlap one another."""

    start: int
    stop: int
    role: str
    """Its style: "strong", "emphasis", "link", "code", "marker", "comment", or "" for none."""
    reads: str | None = None
    """What a reader gets in its place: "" for a delimiter, " " for a formula, a comment or a citation, "é"
    for `\\'e`, and its own characters for a code span. No line is broken or joined inside it.
    None if it only styles the words within it."""


class Markup(Generic[State]):
    """A format. It never raises, whatever the text, and takes time in proportion to it."""

    name: str
    start: State
    """The state at the top of a text. Equal situations must have equal states: it holds no line numbers."""
    is_known = True
    """If not, nothing is surely prose, so only lines that the writer has selected are refilled."""
    wants_full_width = False
    """Whether its lines are too long or too exact to be set in a column, as prose is."""
    counts_verbatim = True
    """Whether code blocks count as words, which follows the format's usual counter."""
    comment: tuple[str, str] | None = None
    """What opens and closes a comment. The closer is "" where it is the line's end."""
    has_comments_in_blocks = True
    """Whether every reader takes a comment for one right below a line of a paragraph or a list."""
    item_marker = r"[-+*•]|[0-9]{1,3}[.)]"
    """A pattern, with no groups, for what opens a list item."""
    definition = ""
    """A pattern for a line that defines a note or a link. Those that end a text serve all its sections."""
    word_partings = ""
    """A pattern for signs that part words as a space does, where the format's usual counter has it so."""
    has_quote_marks = False
    """Whether `>` opens each line of a quotation."""
    command = r"\\[A-Za-z]+"
    """A pattern, with no groups, for what compare and merge keep whole. Most formats write maths in TeX."""
    cell_marks = "|&"
    """The characters that may part the cells of a table's row."""
    reference = ""
    """A pattern for words that show, but also name something defined elsewhere. Replacing leaves them."""
    ruler = ""
    """A pattern for a line with which the others in its paragraph must stay lined up."""
    marks = ""
    """A pattern found in every paragraph that holds markup, a `reference` or a `ruler`; "" matches them all.
    It only saves time: replacing does not scan a paragraph without it."""
    has_width_limits = False
    """Whether any line has `most_cells`."""

    def comment_in(self, lines: Iterable[str]) -> tuple[str, str] | None:
        """`comment`, for a format whose texts may each have their own."""
        return self.comment

    def scan(self, lines: Sequence[str], state: State) -> tuple[list[Line], State]:
        """What each line is, and the state after the last.

        `lines` are one paragraph and the blank lines around it, without line ends. A huge paragraph comes
        in several parts.
        """
        raise NotImplementedError

    def inlines(self, block: str) -> Iterable[Inline]:
        """The markup within lines that continue one another, in any order.

        They are joined by LF, with spaces in place of all before each line's `start`.
        """
        return ()

    def abbreviations(self, texts: Sequence[str], lines: Sequence[Line]) -> Iterable[tuple[str, str]]:
        """Each `command` that a scanned paragraph defines to stand for a few words, and those words."""
        return ()

    def may_break(self, before: str, after: str) -> bool:
        """Whether prose keeps its meaning if one line ends with `before` and the next begins with `after`.

        Each is a few words. Say no where any usual reader of the format might see markup there.
        """
        return True


def in_paragraphs(lines: Iterable[str], most_lines: int | None = None) -> Iterator[list[str]]:
    """The lines in the groups that `Markup.scan` takes, as lazily as they come."""
    group: list[str] = []
    has_words = after_blank = False
    for line in lines:
        is_blank = not line.strip(" \t")
        if (has_words and after_blank and not is_blank) or len(group) == most_lines:
            yield group
            group, has_words = [], False
        group.append(line)
        has_words, after_blank = has_words or not is_blank, is_blank
    if group:
        yield group
