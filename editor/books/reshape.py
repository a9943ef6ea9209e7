"""Adding, renaming, moving, splitting, joining and removing chapters. Each is one version of the book."""

import os
import posixpath
from collections.abc import Mapping

from editor.books import folder as folders
from editor.books.index import reindexed
from editor.books.intake import Listing, text_on_disk
from editor.books.measures import title_of
from editor.books.order import Sources, order_of
from editor.books.revise import begun, restored, revised
from editor.books.shelf import Shelf
from editor.books.transition import advance, available
from editor.disk.settings import SETTINGS
from editor.errors import BadRequest, require_str
from editor.history.rewrite import Rewrite, rewrite
from editor.history.splice.assembly import assemble, material_of_lines
from editor.history.splice.plan import plan_splice
from editor.rope.pieces import Piece, cut
from editor.shape.shape import Member, Shape, is_member_path
from editor.store.records import key_of, random_number
from editor.text.encodings import UTF8
from editor.text.lines import Lines
from editor.text.visible import visible

_MOST_NAME_BYTES = 255


class Reshaping:
    """One change to a book that has just been taken in."""

    def __init__(self, shelf: Shelf, listing: Listing) -> None:
        self._shelf, self._listing, self._old = shelf, listing, shelf.book.present()
        self._members = list(self._old.members)

    def add(self, path: str, text: str, index: int | None) -> None:
        require_str(text, "the text")
        path, shelf = self._fit(path), self._shelf
        member = next((each for each in self._members if each.path == path), None)
        if not folders.is_plain_file(shelf.folder, path):
            self._require_free(path)
            member = begun(shelf, path, [Piece(random_number(), *each) for each in cut(text, True)], UTF8)
        elif text or (member and not member.is_aside):
            raise BadRequest(f"{visible(path)} already exists; choose another name")
        elif member is None:
            record = shelf.register.records[member_id := shelf.open(path)]
            member = Member(member_id, path, record.heads.get(shelf.book.fork, record.held))
        self._place(member._replace(is_aside=False), self._index_by_name(path) if index is None else index)
        self._finish("add", f"Added {path}")

    def rename(self, member: Member, path: str) -> None:
        if (path := self._fit(path)) != member.path:
            if path.casefold() != member.path.casefold():
                self._require_free(path)
            self._put(member._replace(path=path))
            self._finish("rename", f"Renamed {member.path} to {path}", {member.path: path})

    def move(self, member: Member, index: int) -> None:
        self._place(member._replace(is_aside=False), index)
        self._finish("reorder", f"Moved {member.path}")

    def exclude(self, member: Member) -> None:
        self._put(member._replace(is_aside=True))
        self._finish("exclude", f"Excluded {member.path}")

    def remove(self, member: Member) -> None:
        self._members.remove(member)
        self._finish("remove", f"Removed {member.path}")

    def split(self, member: Member, line: int, path: str) -> None:
        shelf, path = self._shelf, self._fit(path)
        self._require_free(path)
        text, versions = shelf.text(member), shelf.history(member).versions
        if not 0 < line < text.line_count or not (below := material_of_lines(text, line, text.line_count)):
            raise BadRequest("there must be text both above and below the place where a chapter is split")
        pieces = [
            piece
            for each in below
            for piece in (
                [each._replace(id=random_number())] if isinstance(each, Piece) else text.pieces(*each[1:])
            )
        ]
        pieces[0] = pieces[0]._replace(opens_paragraph=True)
        if len(pieces) > 1 and pieces[1].opens_paragraph and not pieces[0].text.strip():
            pieces[:2] = [pieces[1]._replace(text=pieces[0].text + pieces[1].text)]
        encoding = versions[key_of(member.version)].encoding
        self._put(revised(shelf, member, "edit", self._without(member, (line, text.line_count))))
        second = begun(shelf, path, pieces, encoding)._replace(is_aside=member.is_aside)
        self._members.insert([each.id for each in self._members].index(member.id) + 1, second)
        self._finish("split", f"Split {path} from {member.path}")

    def join(self, first: Member, second: Member) -> None:
        if first.id == second.id:
            raise BadRequest("a chapter cannot be joined to itself")
        if (text := self._shelf.text(second)).piece_count:
            self._carry(second, (0, text.line_count), first, self._shelf.text(first).line_count)
        self._members.remove(second)
        self._finish("join", f"Joined {second.path} to {first.path}")

    def move_lines(self, source: Member, lines: Lines, target: Member, line: int) -> None:
        if source.id == target.id:
            raise BadRequest("those lines are in that chapter already")
        self._carry(source, lines, target, line)
        self._put(revised(self._shelf, source, "edit", self._without(source, lines)))
        self._finish("move", f"Moved text from {source.path} to {target.path}")

    def take(self, member_id: str, shape: Shape) -> None:
        """Give a member the presence, name and place that it has in another shape. Its text stays."""
        own, other = self._old.by_id().get(member_id), shape.by_id().get(member_id)
        if other is None:
            return self.remove(own) if own else None
        if own is None or own.path != other.path:
            self._require_free(other.path)
        here = [each.id for each in self._old.chapters if each.id != member_id]
        above = [each.id for each in shape.members[: shape.members.index(other)] if each.id in here]
        self._place(other._replace(version=(own or other).version), here.index(above[-1]) + 1 if above else 0)
        renames = {own.path: other.path} if own and own.path != other.path else {}
        return self._finish("add" if own is None else "reorder", f"Took {other.path}", renames)

    def restore(self, shape: Shape, source: int) -> None:
        shelf, here = self._shelf, self._old.by_id()
        shape = available(shelf, shape)
        members = (
            each._replace(version=restored(shelf, here[each.id], each.version).version)
            if each.id in here and here[each.id].version != each.version
            else each
            for each in shape.members
        )
        advance(shelf, shape.with_members(members), "restore", source=source)

    def _carry(self, source: Member, lines: Lines, target: Member, line: int) -> None:
        shelf = self._shelf
        taken, into = shelf.text(source), shelf.text(target)
        identities = shelf.history(target).versions.identities
        change = plan_splice(into, (line, line), taken, lines, identities, carry=True)
        note = {"from_file": source.path, "from_version": source.version}
        self._put(revised(shelf, target, "splice", change, note=note))

    def _without(self, member: Member, lines: Lines) -> Rewrite:
        text = self._shelf.text(member)
        kept = [*material_of_lines(text, 0, lines[0]), *material_of_lines(text, lines[1], text.line_count)]
        return assemble(text, kept, self._shelf.history(member).versions.identities)

    def _put(self, member: Member) -> None:
        self._members = [member if each.id == member.id else each for each in self._members]

    def _place(self, member: Member, index: int) -> None:
        self._members = [each for each in self._members if each.id != member.id]
        if not 0 <= index <= (count := sum(not each.is_aside for each in self._members)):
            raise BadRequest(f"there is no place {index + 1} among {count + 1} chapters")
        self._members.insert(index, member)

    def _index_by_name(self, path: str) -> int:
        """Where names give the order, its name does; elsewhere a new chapter comes last."""
        paths = [each.path for each in self._old.chapters]
        if self._listing.order.source is not None:
            return len(paths)
        return order_of(Sources([*paths, path], bool, lambda _: ""), None).chapters.index(path)

    def _fit(self, path: str) -> str:
        require_str(path, "a chapter's name")
        path = posixpath.normpath(path)
        is_short = all(len(os.fsencode(part)) <= _MOST_NAME_BYTES for part in path.split("/"))
        if not (is_member_path(path) and path.isprintable() and is_short and path != SETTINGS):
            raise BadRequest(
                f"'{visible(path)}' cannot be a chapter: give a name within the folder, not hidden"
            )
        return path

    def _require_free(self, path: str) -> None:
        if os.path.lexists(self._shelf.folder / path):
            raise BadRequest(f"{visible(path)} already exists; choose another name")

    def _finish(self, kind: str, subject: str, renames: Mapping[str, str] = {}) -> None:
        shelf, order = self._shelf, self._listing.order
        if self._old.with_members(self._members) == self._old:
            return
        self._reindex(renames)
        shape = with_true_order(shelf, self._listing, self._old.with_members(self._members))
        advance(shelf, shape, kind, note={"subject": subject})
        if shape.is_listed and order.references:
            shelf.tell(
                f"{SETTINGS} now gives the order. Change {visible(order.source or '')} to match by hand."
            )

    def _reindex(self, renames: Mapping[str, str]) -> None:
        shelf, order = self._shelf, self._listing.order
        chapters = [each for each in self._members if not each.is_aside]
        known = {each.id for each in self._old.chapters}
        title = next((title_of(shelf, each) for each in chapters if each.id not in known), "")
        indexes = {each.within for each in order.references}
        for old in (each for each in self._old.members if each.path in indexes):
            member = next((each for each in self._members if each.id == old.id), None)
            if member and (text := shelf.text(member)).text() == text_on_disk(shelf.folder / old.path):
                new = reindexed(
                    text.text(), old.path, order, [each.path for each in chapters], renames, title
                )
                change = rewrite(text, 0, text.piece_count, new, shelf.history(member).versions.identities)
                if change.changes:
                    self._put(revised(shelf, member, "edit", change))


def with_true_order(shelf: Shelf, listing: Listing, shape: Shape) -> Shape:
    """The shape, listed in `plait.toml` if the folder would otherwise give another order."""
    is_listed = shape.is_listed or found_order(shelf, listing, shape) != [
        each.path for each in shape.chapters
    ]
    return shape._replace(is_listed=is_listed)


def found_order(shelf: Shelf, listing: Listing, shape: Shape) -> list[str]:
    """The chapters that the folder will give once it holds the shape, if `plait.toml` lists none."""
    old, new = ({each.path: each for each in side.members} for side in (shelf.book.present(), shape))
    refused = set(listing.order.chapters) - old.keys()
    found = {path for path in listing.found if path in new or path not in old}
    found |= {path for path in new.keys() - old.keys() if folders.may_be_chapter(path)}

    def read(path: str) -> str:
        is_new = path in new and new[path] != old.get(path)
        return shelf.text(new[path]).text() if is_new else text_on_disk(shelf.folder / path)

    return [
        path
        for path in order_of(Sources(found, new.__contains__, read), None).chapters
        if path not in refused
    ]
