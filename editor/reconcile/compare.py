"""The differences between two versions, and taking one of them across."""

from functools import partial
from typing import NamedTuple

from editor.buffer.buffer import Buffer
from editor.diff.compare import ParagraphDifference, compare_paragraphs, take_across
from editor.errors import BadRequest
from editor.history.versions import Versions
from editor.reconcile.paragraph_lists import Lists, ParagraphList, rebuild, with_lists, worked_out
from editor.steps import Steps
from editor.store.records import id_of, key_of
from editor.text.lines import Lines


class Difference(NamedTuple):
    """One way in which two versions differ, which `Document.take` can carry across."""

    kind: str
    """added, removed, reworded, rewrapped, split, joined, moved, or moved and reworded."""
    old_lines: Lines
    new_lines: Lines
    """Whole paragraphs. An empty range is where the other side's would stand."""
    old_version: str
    new_version: str


def compare(versions: Versions, old: int, new: int) -> Steps[list[Difference]]:
    """In the new version's order."""

    def described(lists: Lists) -> Steps[list[Difference]]:
        sides = [lists[old], lists[new]]
        return [_described(each, sides, old, new) for each in (yield from _differences(versions, sides))]

    return with_lists(versions, (old, new), described)


def take(versions: Versions, buffer: Buffer, difference: Difference) -> Steps[str]:
    """Make the buffer, which is one of the two versions, agree with the other about one difference."""
    old, new = key_of(difference.old_version), key_of(difference.new_version)
    buffer.commit()
    if buffer.head_key not in (old, new):
        raise BadRequest("the text has changed since it was compared; compare it again")
    return (yield from with_lists(versions, (old, new), partial(_take, versions, buffer, difference)))


def _take(versions: Versions, buffer: Buffer, wanted: Difference, lists: Lists) -> Steps[str]:
    old, new = key_of(wanted.old_version), key_of(wanted.new_version)
    sides = [lists[old], lists[new]]
    differences = yield from _differences(versions, sides)
    found = next((each for each in differences if _described(each, sides, old, new) == wanted), None)
    if found is None:
        raise BadRequest("the two versions do not differ in that way; compare them again")
    theirs, ours, source = (sides[0], sides[1], old) if buffer.head_key == new else (sides[1], sides[0], new)
    paragraphs = take_across(theirs.paragraphs, ours.paragraphs, found if source == old else found.mirrored())
    change = rebuild(paragraphs, ours, theirs, versions.identities)
    return buffer.record("splice", change, source=source, second_parent=source)


def _differences(versions: Versions, sides: list[ParagraphList]) -> Steps[list[ParagraphDifference]]:
    markup = versions.markup
    return worked_out(
        lambda old, new: compare_paragraphs(old, new, markup), sides[0].paragraphs, sides[1].paragraphs
    )


def _described(found: ParagraphDifference, sides: list[ParagraphList], old: int, new: int) -> Difference:
    return Difference(
        found.kind.value, sides[0].lines(found.old), sides[1].lines(found.new), id_of(old), id_of(new)
    )
