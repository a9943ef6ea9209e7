"""Find and replace across a book."""

from collections.abc import Sequence
from typing import NamedTuple

from editor.books.file_moves import require_writable
from editor.books.revise import revised
from editor.books.shelf import Shelf
from editor.books.transition import advancing
from editor.errors import BadRequest
from editor.find.query import Query, matcher_for
from editor.find.search import Replacements, every_match, replacements
from editor.history.rewrite import rewrite_by_edits
from editor.steps import Steps, finish, mapped
from editor.text.lines import Position
from editor.text.visible import visible

_REVISING_SHARE = 0.2


class Replacement(NamedTuple):
    """One match, and what would be put in its place."""

    start: Position
    end: Position
    new: str
    line: str
    """The line in which it starts, for a preview."""


class ChapterReplacements(NamedTuple):
    path: str
    version: str
    """The chapter's version, in which the places count."""
    replacements: Sequence[Replacement]
    skipped_count: int = 0
    """The matches that cannot be replaced without breaking markup."""


def preview(shelf: Shelf, query: Query, template: str | None) -> Steps[list[ChapterReplacements]]:
    found, chapters = [], shelf.book.present().chapters
    for done, member in enumerate(chapters):
        yield done / len(chapters)
        text, matcher = shelf.text(member), matcher_for(query, shelf.history(member).versions.markup)
        edits, skipped_count = (
            Replacements([(*match, "") for match in finish(every_match(text, matcher))], 0)
            if template is None
            else finish(replacements(text, matcher, template, text.usual_line_end()))
        )
        if edits or skipped_count:
            shown = [Replacement(*edit, text.line(edit[0][0])) for edit in edits]
            found.append(ChapterReplacements(member.path, member.version, shown, skipped_count))
    return found


def replace(shelf: Shelf, previewed: Sequence[ChapterReplacements]) -> Steps[int]:
    shape, versions = shelf.book.present(), {}
    members, wanted = (
        {each.path: each for each in shape.members},
        [each for each in previewed if each.replacements],
    )
    for each in wanted:
        if each.path not in members or members[each.path].version != each.version:
            raise BadRequest(f"{visible(each.path)} has changed since the preview, so nothing was replaced")
        require_writable(shelf.folder, each.path)
    for done, each in enumerate(wanted):
        yield _REVISING_SHARE * done / len(wanted)
        member, edits = members[each.path], [edit[:3] for edit in each.replacements]
        change = rewrite_by_edits(shelf.text(member), edits, shelf.history(member).versions.identities)
        if change.changes:
            versions[member.id] = revised(shelf, member, "edit", change).version
    if versions:
        steps = advancing(shelf, shape.with_versions(versions), "replace")
        yield from mapped(steps, lambda share: share + _REVISING_SHARE * (1 - 2 * share))  # up to a half
    return sum(len(each.replacements) for each in wanted)
