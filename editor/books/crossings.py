"""Which of a comparison's removals and additions are one text that went to another chapter."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from editor.books.shelf import Shelf
from editor.shape.shape import Member
from editor.steps import Steps
from editor.text.lines import Lines, count_line_ends
from editor.text.paragraphs import split_paragraphs

if TYPE_CHECKING:
    from editor.books.changes import ChapterChange
    from editor.reconcile.compare import Difference

MIN_WORDS = 3  # a rule or a bare "Yes." recurs without being the same paragraph
_ALIKE = 0.6


class Crossing(NamedTuple):
    """The other end of a move: where removed text went, or where added text came from."""

    path: str
    line: int
    is_whole: bool
    """False if only some of the paragraphs made the move."""
    text: str
    """Those paragraphs as they read at that end."""

    def described(self, kind: str) -> str:
        """For the end that is "added" or "removed"."""
        way = "from" if kind == "added" else "to"
        return f"{'partly ' * (not self.is_whole)}moved {way} {self.path}, line {self.line + 1:,}"

    def is_reworded(self, own_text: str) -> bool:
        return self.is_whole and own_text.split() != self.text.split()


class _Paragraph(NamedTuple):
    change: "ChapterChange"
    difference: "Difference | None"
    """None if its whole chapter was added or removed."""
    path: str
    line: int
    text: str


def are_alike(old: str, new: str) -> bool:
    from rapidfuzz.distance import Indel

    return old == new or Indel.normalized_similarity(old.split(), new.split()) >= _ALIKE


def with_crossings(shelf: Shelf, changes: "Sequence[ChapterChange]") -> "Steps[list[ChapterChange]]":
    """Near-linear in the text that was added and removed."""
    from editor.diff.matching import match_paragraphs

    sides: dict[str, list[_Paragraph]] = {"removed": [], "added": []}
    kinds = {kind for each in changes for kind in (*each.kinds, *(found.kind for found in each.differences))}
    if len(changes) < 2 or not kinds >= sides.keys():
        return list(changes)
    for change in changes:
        yield 1.0
        for kind, paragraphs in sides.items():
            paragraphs += _paragraphs(shelf, change, kind)
    lost, gained = sides.values()
    same = match_paragraphs([each.text for each in lost], [each.text for each in gained]).same
    pairs = [(lost[old], new) for new, old in zip(gained, same, strict=True) if old is not None]
    ends: dict[tuple[str, Difference | None], list[_Paragraph]] = {}
    for old, new in pairs:
        if old.change.chapter != new.change.chapter and are_alike(old.text, new.text):
            ends.setdefault((old.change.chapter, old.difference), []).append(new)
            ends.setdefault((new.change.chapter, new.difference), []).append(old)
    sizes = Counter((each.change.chapter, each.difference) for each in (*lost, *gained))
    crossings: dict[str, dict[Difference | None, Crossing]] = {}
    for (chapter, difference), others in ends.items():
        moved = [each for each in others if each.path == others[0].path]
        text = "\n\n".join(each.text.strip("\r\n") for each in moved)
        if len(text.split()) >= MIN_WORDS:
            is_whole = len(moved) == sizes[chapter, difference]
            crossing = Crossing(moved[0].path, moved[0].line, is_whole, text)
            crossings.setdefault(chapter, {})[difference] = crossing
    return [each._replace(crossings=crossings.get(each.chapter, {})) for each in changes]


def _paragraphs(shelf: Shelf, change: "ChapterChange", kind: str) -> Iterator[_Paragraph]:
    is_new = kind == "added"
    path, version = (change.new_path, change.new_version) if is_new else (change.old_path, change.old_version)
    places: dict[Difference | None, Lines] = {
        each: each.new_lines if is_new else each.old_lines for each in change.differences if each.kind == kind
    }
    if not (path and version and (places or kind in change.kinds)):
        return
    text = shelf.text(Member(change.chapter, path, version))
    for difference, (line, stop) in (places or {None: (0, text.line_count)}).items():
        for paragraph in split_paragraphs("\n".join(text.lines(line, stop))):
            if paragraph.strip():
                yield _Paragraph(change, difference, path, line, paragraph)
            line += count_line_ends(paragraph)
