"""A story: paragraphs as a word processor shows them. Source and .docx are both read into this form."""

import re
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Literal, NamedTuple
from urllib.parse import unquote

# Noncharacters, which `legible` keeps out of users' text.
NOTE = "\ufdd0"
"""Stands in a paragraph's text where a footnote is called."""
CELL = "\ufdd1"
"""Parts the cells of a table's row, which is one paragraph."""
SPACES = " \t\n"
SCENE_BREAK = "* * *"
BOXES = "", "☐", "☑"
"""What stands for a bullet before a task, open or done."""

_ILLEGIBLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufdd0\ufdd1\ufffe\uffff]")
_SCENE_BREAK = re.compile(r"#|⁂|([-*_#])(?: ?\1){2,}")
_LOOSE_SPACE = re.compile(rf"^[ \t\n]+|[ \t\n{CELL}]+\Z|[ \t\n]*{CELL}[ \t\n]*|[ \t]*\n[ \t\n]*")

Kind = Literal["body", "quote", "heading", "bullet", "number", "continued", "code", "row", "rule"]


class ParagraphForm(NamedTuple):
    kind: Kind = "body"
    level: int = 0
    """Of a heading, or of a list's item or further paragraph. From 1."""


class Look(NamedTuple):
    strong: bool = False
    emphasis: bool = False
    strike: bool = False
    code: bool = False
    link: str = ""
    """An address; or "#" and a token, for a link to something local."""


BODY, PLAIN = ParagraphForm(), Look()


class Tracking(NamedTuple):
    """Who made a tracked change, and the minute, as in 2025-03-01T09:30."""

    author: str
    minute: str


class Note(NamedTuple):
    label: str
    paragraphs: Sequence["StoryParagraph"]


class StoryRun(NamedTuple):
    text: str
    look: Look = PLAIN
    note: Note | None = None
    anchor: str = ""
    """In a run without text: the id of a comment that begins or ends here."""
    inserted: Tracking | None = None
    deleted: Tracking | None = None
    restyled: tuple[Tracking, Look] | None = None
    """A tracked change of look, and the look before it."""


class StoryParagraph(NamedTuple):
    shape: ParagraphForm
    runs: Sequence[StoryRun]
    inserted: Tracking | None = None
    """Of the mark that ends it; in a table, of the whole row. So is `deleted`."""
    deleted: Tracking | None = None
    reshaped: tuple[Tracking, ParagraphForm] | None = None
    opens_page: bool = False
    ordinal: int = 0
    """The number of a list's item, a bullet's place in BOXES, or 1 for a table's first row. Otherwise 0."""

    @property
    def text(self) -> str:
        return "".join([run.text for run in self.runs])


def legible(text: str) -> str:
    """With U+FFFD for each character that XML cannot hold."""
    return _ILLEGIBLE.sub("\ufffd", text)


def shape_of(shape: ParagraphForm, text: str) -> ParagraphForm:
    """A scene break is known by its text, since that is all that an editor types for one."""
    if shape.kind in ("body", "rule"):
        return ParagraphForm("rule") if _SCENE_BREAK.fullmatch(text) else BODY
    return shape


def address_key(link: str) -> str:
    """What stays of an address when a word processor has tidied it."""
    return re.sub(r"/(?=[#?]|$)|#$", "", unquote(link).replace("\\", "/")).lower()


def look_key(look: Look) -> Look:
    """Local links lead nowhere in the .docx, so losing one is no edit."""
    return look._replace(link="" if look.link[0] == "#" else address_key(look.link)) if look.link else look


def key_of(paragraph: StoryParagraph) -> tuple[ParagraphForm, str, Hashable]:
    """Equal for paragraphs that the source would write alike. The look of a space does not count."""
    looks: list[tuple[int, Look | str]] = []
    if len(paragraph.runs) > 1 or any(run.look != PLAIN or run.note for run in paragraph.runs):
        letters, last = 0, PLAIN
        for run in paragraph.runs:
            if run.note:
                looks.append((letters, run.note.label))
            elif count := len("".join(run.text.replace(CELL, "").split())):
                if (look := look_key(run.look)) != last:
                    looks.append((letters, look))
                letters, last = letters + count, look
    return paragraph.shape, paragraph.text, tuple(looks)


def notes_of(paragraphs: Iterable[StoryParagraph]) -> list[Note]:
    return [run.note for paragraph in paragraphs for run in paragraph.runs if run.note]


def with_notes(paragraphs: Iterable[StoryParagraph]) -> Iterator[StoryParagraph]:
    """Each paragraph, followed by those of its notes."""
    for paragraph in paragraphs:
        yield paragraph
        for run in paragraph.runs:
            if run.note:
                yield from run.note.paragraphs


class IndexedRuns:
    """A paragraph's runs, to be cut many times. Each cut costs O(log n + what it gives)."""

    def __init__(self, runs: Sequence[StoryRun]) -> None:
        self._runs = runs
        self._starts = list(accumulate([len(run.text) for run in runs], initial=0))
        self.length = self._starts[-1]

    def between(self, start: int, stop: int, *, with_anchors: bool = False) -> Iterator[StoryRun]:
        """The runs of characters start..stop. Its anchors are those that stand before one of them."""
        for at in range(max(0, bisect_left(self._starts, start) - 1), len(self._runs)):
            run, offset = self._runs[at], self._starts[at]
            if offset >= stop:
                return
            if text := run.text[max(0, start - offset) : stop - offset]:
                yield run if len(text) == len(run.text) else run._replace(text=text)
            elif with_anchors and run.anchor and offset >= start:
                yield run


def revisions_of(paragraphs: Iterable[StoryParagraph]) -> set[Tracking]:
    found: set[Tracking | None] = set()
    for paragraph in with_notes(paragraphs):
        found.update((paragraph.inserted, paragraph.deleted, paragraph.reshaped and paragraph.reshaped[0]))
        for run in paragraph.runs:
            found.update((run.inserted, run.deleted, run.restyled and run.restyled[0]))
    return {each for each in found if each}


def settled(
    paragraphs: Iterable[StoryParagraph], accepts: Callable[[Tracking], bool]
) -> list[StoryParagraph]:
    """With each tracked change accepted or rejected, and without empty paragraphs or loose space. O(text)."""

    def stays(part: StoryRun | StoryParagraph) -> bool:
        return (not part.inserted or accepts(part.inserted)) and not (part.deleted and accepts(part.deleted))

    found: list[StoryParagraph] = []
    runs: list[StoryRun] = []
    first: StoryParagraph | None = None
    opens_page = False

    def end_paragraph() -> None:
        nonlocal runs, first, opens_page
        if first is not None:
            was = first.reshaped
            shape = was[1] if was and not accepts(was[0]) else first.shape
            runs = _trimmed(runs, shape)
            if text := "".join([run.text for run in runs]):
                found.append(StoryParagraph(shape_of(shape, text), runs, opens_page=opens_page))
                runs, opens_page = [], False
        first = None

    for paragraph in paragraphs:
        is_row = paragraph.shape.kind == "row"
        if is_row:
            end_paragraph()
        opens_page = opens_page or paragraph.opens_page
        for run in paragraph.runs:
            if run.anchor:
                runs.append(run)
            elif stays(run) and (not is_row or stays(paragraph)):
                look = run.restyled[1] if run.restyled and not accepts(run.restyled[0]) else run.look
                note = run.note and Note(run.note.label, settled(run.note.paragraphs, accepts))
                runs.append(StoryRun(run.text, look, note))
                first = first or paragraph
        if is_row or stays(paragraph):
            end_paragraph()
    end_paragraph()
    if found and runs:
        found[-1] = found[-1]._replace(runs=[*found[-1].runs, *runs])
    return found


def _trimmed(runs: list[StoryRun], shape: ParagraphForm) -> list[StoryRun]:
    text = "".join([run.text for run in runs])
    dropped: set[int] = set()
    if shape.kind == "code":
        dropped.update(range(len(text) - len(text.lstrip("\n"))), range(len(text.rstrip(SPACES)), len(text)))
    elif "\n" in text or CELL in text or text != text.strip(SPACES):
        for gap in _LOOSE_SPACE.finditer(text):
            dropped.update(range(*gap.span()))
            if gap.end() < len(text) and (gap.start() or CELL in gap[0]):
                dropped.discard(gap.start() + gap[0].index(CELL if CELL in gap[0] else "\n"))
    if not dropped:
        return runs
    kept, offset = [], 0
    for run in runs:
        letters = "".join([each for at, each in enumerate(run.text, offset) if at not in dropped])
        offset += len(run.text)
        if letters or run.anchor:
            kept.append(run._replace(text=letters))
    return kept
