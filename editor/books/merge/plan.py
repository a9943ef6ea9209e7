"""Working out a merge of two versions of a book, and recording it."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from editor.books.file_moves import require_writable
from editor.books.intake import Listing
from editor.books.labels import move_in_chapters
from editor.books.merge.crossings import BASE, OURS, THEIRS, ChapterSides, Paragraphs, carried, reads_same
from editor.books.merge.dispute import BookConflict, Chooser, dispute, text_conflicts
from editor.books.merge.shapes import free_path, merge_shapes
from editor.books.reshape import found_order
from editor.books.revise import revised
from editor.books.revisions import Revision, as_version
from editor.books.shelf import Shelf
from editor.books.transition import advance, available
from editor.diff.merge.paragraphs import merge_paragraphs
from editor.errors import BadRequest, MergeConflicts
from editor.history.rewrite import rewrite
from editor.markup.registry import markup_of
from editor.reconcile.ancestry import Parting, find_parting
from editor.reconcile.merge import Choice, settlement_of
from editor.reconcile.merge_base import virtual_base, with_splices
from editor.reconcile.paragraph_lists import paragraph_lists, rebuild, worked_out
from editor.shape.shape import Member, Shape
from editor.steps import Steps, finish, in_thread, mapped, part_of
from editor.store.records import key_of
from editor.text.plurals import counted


class _Outcome(NamedTuple):
    shape: Shape
    """With each member at the version that its new text builds on."""
    paragraphs: dict[str, Sequence[tuple[int | None, str]]]
    rewritten: dict[str, str]
    """The texts that the writer gave for whole chapters."""


class MergePlan:
    """A merge into a fork of a book that has just been taken in. Nothing changes before `record`."""

    def __init__(self, shelf: Shelf, theirs: Revision, into: str | None = None) -> None:
        """Without `into`, it is the fork that the folder holds."""
        book, self._fork = shelf.book, into or shelf.book.fork
        self._shelf, self._revision, self._head = shelf, theirs, book.forks.state(self._fork).head
        parting = find_parting(book.versions, [self._head], [theirs.key])
        ours = available(shelf, book.at(self._head))
        self._shapes = self._base_of(parting), ours, available(shelf, theirs.shape)
        self._members = [shape.by_id() for shape in self._shapes]
        self._has_news = parting.bases != [theirs.key] or theirs.shape != book.at(theirs.key)
        self._chapters: dict[str, ChapterSides] = {}
        self._known: set[str] = set()
        """The chapters in which their side has nothing that ours lacks."""
        self._outcome = _Outcome(self._shapes[OURS], {}, {})
        self.conflicts: list[BookConflict] = []

    def work_out(self) -> Steps[list[BookConflict]]:
        """Opens only the chapters that differ between the two."""
        mine, others = self._members[OURS], self._members[THEIRS]
        differing = [
            each
            for each in (mine | others if self._has_news else ())
            if each not in mine or each not in others or mine[each].version != others[each].version
        ]
        for done, member_id in enumerate(differing):
            yield done / len(differing) / 2
            self._chapters[member_id] = self._read(member_id)

        def note(conflict: BookConflict) -> Choice:
            self.conflicts.append(conflict)
            return "mine"

        if self._has_news:
            self._outcome = yield from mapped(self._merge(note), part_of(1, 2))
        return self.conflicts

    def settle(self, choices: Sequence[Choice]) -> Steps[None]:
        for choice in choices:
            settlement_of(choice)
        if len(choices) != len(self.conflicts):
            error = MergeConflicts if len(choices) < len(self.conflicts) else BadRequest
            raise error(
                f"the merge has {counted(len(self.conflicts), 'conflict')}, and needs one choice for each"
            )
        waiting = [*zip(self.conflicts, choices, strict=True)]

        def answer(met: BookConflict) -> Choice:
            """One choice can make a later conflict needless, or change its words."""
            alike = [at for at, (each, _) in enumerate(waiting) if _subject(each) == _subject(met)]
            if not alike:
                raise MergeConflicts(
                    f"those choices lead to another conflict in {met.path}; choose otherwise"
                )
            return waiting.pop(alike[0])[1]

        if choices:
            self._outcome = yield from self._merge(answer)

    def record(self, listing: Listing) -> None:
        shelf, (shape, paragraphs, rewritten) = self._shelf, self._outcome
        state, is_held = shelf.book.forks.state(self._fork), self._fork == shelf.book.fork
        if state.head != self._head:
            raise BadRequest("the book has changed since the merge was worked out; merge again")
        if not self._has_news:
            return
        for member_id in paragraphs.keys() & self._members[OURS].keys() if is_held else ():
            if list(paragraphs[member_id]) != self._chapters[member_id].texts[OURS]:
                require_writable(shelf.folder, self._members[OURS][member_id].path)
        members = [
            self._recorded(each, paragraphs.get(each.id), rewritten.get(each.id)) for each in shape.members
        ]
        shape = shape.with_members(members)
        if not shape.is_listed:
            ranks = {path: rank for rank, path in enumerate(found_order(shelf, listing, shape))}
            members.sort(key=lambda each: ranks.get(each.path, 0))
            shape = shape.with_members(each._replace(is_aside=each.path not in ranks) for each in members)
        theirs = as_version(shelf, self._revision, 0)
        if is_held:
            advance(shelf, shape, "merge", source=theirs, second_parent=theirs)
            return
        for member in set(shape.members) - set(self._shapes[OURS].members):
            shelf.history(member).versions.store.flush()
        key = shelf.book.add(shape, (state.head, theirs), "merge", state.id, source=theirs)
        with shelf.book.store.atomically():
            shelf.book.labels.set_fork(self._fork, state._replace(head=key, tip=key))
            move_in_chapters(shelf, [self._fork])

    def _base_of(self, parting: Parting) -> Shape:
        """Several common ancestors are merged into one."""
        book = self._shelf.book
        shape = book.at(parting.bases[0]) if parting.bases else Shape()
        for count, key in enumerate(parting.bases[1:], 1):
            earlier = self._base_of(find_parting(book.versions, parting.bases[:count], [key]))
            shape = merge_shapes(earlier, shape, book.at(key), lambda _: "mine", lambda *_: False)
        return shape

    def _paragraphs(self, member: Member | None) -> Paragraphs:
        if member is None:
            return []
        versions = self._shelf.history(member).versions
        return paragraph_lists(versions, [key_of(member.version)], abridge=False)[0].paragraphs

    def _read(self, member_id: str) -> ChapterSides:
        old, mine, other = (members.get(member_id) for members in self._members)
        if mine and other:  # the chapter's own history knows what splices have already carried across
            versions = self._shelf.history(mine).versions
            parting = find_parting(versions, [key_of(mine.version)], [key_of(other.version)])
            base = finish(with_splices(finish(virtual_base(versions, parting)), versions, parting))
            if parting.bases == [key_of(other.version)]:
                self._known.add(member_id)
        else:
            base = self._paragraphs(old)
        member = mine or other
        assert member is not None
        return ChapterSides(member.path, (base, self._paragraphs(mine), self._paragraphs(other)))

    def _merge(self, choose: Chooser) -> Steps[_Outcome]:
        chapters = yield from in_thread(partial(carried, self._chapters, choose), 0.5)
        outcome = _Outcome(Shape(), {}, {})
        survives = partial(self._survives, chapters, choose, outcome.rewritten)
        shape = merge_shapes(*self._shapes, choose, survives)
        shape = self._with_names_apart(shape, choose, outcome.rewritten)
        for member in (each for each in shape.members if each.id in chapters):
            (base, ours, theirs), given = chapters[member.id].texts, self._chapters[member.id].texts
            if member.id not in self._members[OURS] or member.id not in self._members[THEIRS]:
                if member.id not in self._members[BASE] and (ours, theirs) != given[1:]:
                    outcome.paragraphs[member.id] = ours or theirs
            elif member.id not in self._known or (ours, theirs) != given[1:]:
                markup = markup_of(member.path.rpartition("/")[2])
                merge = yield from worked_out(partial(merge_paragraphs, markup=markup), base, ours, theirs)
                path = chapters[member.id].path
                choices = [choose(each) for each in text_conflicts(path, merge, ours)]
                settled = merge.settle([settlement_of(choice) for choice in choices])
                outcome.paragraphs[member.id] = [each[:2] for each in settled]
        return outcome._replace(shape=shape)

    def _survives(
        self,
        chapters: dict[str, ChapterSides],
        choose: Chooser,
        rewritten: dict[str, str],
        member: Member,
        is_ours: bool,
    ) -> bool:
        texts, given = chapters[member.id].texts, self._chapters[member.id].texts
        if reads_same(texts[BASE], texts[OURS if is_ours else THEIRS]):
            return False
        sides = ("".join(text for _, text in side) for side in given)
        choice = choose(
            dispute(member.path, "chapter", "one removed this chapter and the other changed it", sides)
        )
        if not isinstance(choice, str):
            rewritten[member.id] = choice[1]
        return choice != ("theirs" if is_ours else "mine")

    def _with_names_apart(self, shape: Shape, choose: Chooser, rewritten: dict[str, str]) -> Shape:
        """Where two chapters have come to one name, "both" gives theirs a number."""
        members, mine = shape.by_id(), self._members[OURS]
        holders: dict[str, Member] = {}
        for member in sorted(
            shape.members, key=lambda each: each.id not in mine or mine[each.id].path != each.path
        ):
            if (first := holders.setdefault(member.path, member)) is member:
                continue
            texts = [self._shelf.text(each).text() for each in (first, member)]
            reason = "each has a different chapter under this name"
            choice = (
                "mine"
                if texts[0] == texts[1]
                else choose(dispute(member.path, "chapter", reason, ["", *texts]))
            )
            if choice == "both":
                members[member.id] = member._replace(
                    path=free_path(member.path, {each.path for each in members.values()})
                )
            else:
                del members[first.id if choice == "theirs" else member.id]
            if not isinstance(choice, str):
                rewritten[first.id] = choice[1]
        return shape.with_members(members.values())

    def _recorded(
        self, member: Member, paragraphs: Sequence[tuple[int | None, str]] | None, text: str | None
    ) -> Member:
        shelf, other = self._shelf, self._members[THEIRS].get(member.id)
        if paragraphs is not None:
            versions, keys = (
                shelf.history(member).versions,
                [key_of(each.version) for each in (member, other or member)],
            )
            ours, theirs = paragraph_lists(versions, keys, abridge=False)
            change = rebuild(paragraphs, ours, theirs, versions.identities)
            kind = "merge" if keys[0] != keys[1] and member.id not in self._known else "edit"
            if change.changes or kind == "merge":
                member = revised(shelf, member, kind, change, source=keys[1], fork=self._fork)
        if text is not None:
            old, identities = shelf.text(member), shelf.history(member).versions.identities
            member = revised(shelf, member, "edit", rewrite(old, 0, old.piece_count, text, identities))
        return member


def _subject(conflict: BookConflict) -> tuple[str, str, str]:
    return conflict.path, conflict.about, conflict.conflict.base
