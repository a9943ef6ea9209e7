"""Making the folder hold another shape, wholly or not at all.

1. Every new text is in its history, and every new file is staged. A failure so far has changed nothing.
2. The `intent` note is written. From here on, whoever next opens the book finishes the job.
3. Files are removed and put in place. If that fails, they are all put back.
4. Each chapter's history learns what its file holds. Last, the book's fork moves and the note is cleared.
"""

import os
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from editor.books import folder as folders
from editor.books.settings import SETTINGS, read_settings, with_chapters
from editor.books.shelf import Shelf, file_of
from editor.books.staged_file import StagedFile, failure
from editor.buffer.forks import Forks
from editor.disk import catalog, files
from editor.disk.cards import Card, read_card
from editor.errors import CannotSave, FileChanged, HistoryError, PlaitError, ReadOnlyFile
from editor.file import ownership
from editor.file.tracked_file import Held, digest_of, encoding_after_edit
from editor.file.waiting_edit import OUTSIDE_FORK
from editor.shape.membership import Membership, catch_up, membership_of
from editor.shape.shape import Member, Shape
from editor.store.labels import ForkState
from editor.store.records import NO_NOTE, key_of, random_number
from editor.text.visible import visible


class Move(NamedTuple):
    """One file, as it is and as it will be."""

    old: Member | None
    new: Member | None

    @property
    def member(self) -> Member:
        member = self.new or self.old
        assert member is not None
        return member


class Intent(NamedTuple):
    id: str
    fork: str
    state: ForkState
    """The book's fork, and where it will stand."""
    moves: list[Move]
    settings: tuple[str | None, str | None]
    """The text of `plait.toml`, before and after."""

    def backwards(self) -> "Intent":
        return self._replace(moves=[Move(new, old) for old, new in self.moves], settings=self.settings[::-1])


def advance(
    shelf: Shelf,
    shape: Shape,
    kind: str,
    *,
    source: int | None = None,
    second_parent: int | None = None,
    note: Mapping[str, str] = NO_NOTE,
) -> int:
    """Add a version to the book's fork and make the folder hold it. The folder must have been taken in."""
    book = shelf.book
    state = book.forks.state(book.fork)
    parents = (state.head,) if second_parent is None else (state.head, second_parent)
    with ExitStack() as staging:
        intent, staged = _prepare(shelf, shape, staging, False)
        key = book.add(shape, parents, kind, state.id, source=source, note=note)
        _carry_out(shelf, intent._replace(state=state._replace(head=key, tip=key)), staged)
    return key


def go_to(shelf: Shelf, fork: str, state: ForkState, *, saving: bool = False) -> None:
    """Make the folder hold a version that exists. With `saving`, its unsaved work is written too."""
    with ExitStack() as staging:
        intent, staged = _prepare(shelf, available(shelf, shelf.book.at(state.head)), staging, saving, fork)
        _carry_out(shelf, intent._replace(state=state), staged)


def available(shelf: Shelf, shape: Shape) -> Shape:
    """Where a chapter's history was erased, the file that now has its name stands in, if any."""
    present = shelf.book.present()
    here, ids = present.by_id(), shape.by_id()
    lost = {each.id for each in shape.members if each.id not in here and not shelf.register.database(each.id)}
    if not lost:
        return shape
    spare = {each.path: each for each in present.members if each.id not in ids}
    for member in (each for each in shape.members if each.id in lost):
        fate = "stays as it is" if member.path in spare else "is left out"
        shelf.tell_once(f"The history of {visible(member.path)} was erased, so that chapter {fate}.")
    return shape.with_members(
        filter(None, (spare.get(each.path) if each.id in lost else each for each in shape.members))
    )


def recover(shelf: Shelf) -> None:
    """Finish what a killed plait had begun, or failing that undo it. One read if there is nothing."""
    if shelf.book.labels.stored_note("intent") is None:
        return
    with shelf.turn():
        if (intent := _stored_intent(shelf)) is None:
            return
        waiting = intent._replace(moves=[move for move in intent.moves if not _is_done(shelf, intent, move)])
        try:
            _rewrite(shelf, waiting, intent)
        except CannotSave as error:
            if len(waiting.moves) < len(intent.moves):
                raise
            _take_back(shelf, intent, error)
            shelf.tell(f"A change to the book was interrupted, and has been undone: {error}")
        else:
            _conclude(shelf, waiting)
            shelf.tell("A change to the book was interrupted, and has now been finished.")


def _stored_intent(shelf: Shelf) -> Intent | None:
    if (note := shelf.book.labels.stored_note("intent")) is None:
        return None
    try:
        intent_id, fork, state, moves, (before, after) = note
        moves = [Move(old and Member(*old), new and Member(*new)) for old, new in moves]
        return Intent(intent_id, fork, ForkState(*state), moves, (before, after))
    except (TypeError, ValueError) as error:
        raise HistoryError("the book's history is damaged (try `plait check`)") from error


def _is_done(shelf: Shelf, intent: Intent, move: Move) -> bool:
    """A chapter that is through with the change may have been edited alone since, and must be left alone."""
    membership = membership_of(shelf.history(move.member))
    return bool(move.new and membership and membership.intent == intent.id) and (
        shelf.register.records[move.member.id].path == move.member.path
    )


def _prepare(
    shelf: Shelf, shape: Shape, staging: ExitStack, saving: bool, fork: str | None = None
) -> tuple[Intent, list[StagedFile]]:
    book, records = shelf.book, shelf.register.records
    if len({each.path for each in shape.members}) < len(shape.members):
        raise CannotSave("two chapters would have one name; rename one of them first")
    here, there, moves = book.present().by_id(), shape.by_id(), []
    for member_id in {**here, **there}:
        old, new = here.get(member_id), there.get(member_id)
        if (
            old is None
            or new is None
            or old[:3] != new[:3]
            or (saving and records[old.id].held != old.version)
        ):
            moves.append(Move(old and old._replace(version=records[member_id].held), new))
    before = read_settings(shelf.folder)
    after = with_chapters(before, [each.path for each in shape.chapters] if shape.is_listed else None)
    intent = Intent(f"{random_number():x}", fork or book.fork, ForkState(0, 0, 0), moves, (before, after))
    _require_free_hand(shelf, intent)
    staged = _stage(shelf, intent, staging)
    for new in filter(None, (move.new for move in moves)):
        forks = shelf.history(new)
        if membership := membership_of(forks):
            with suppress(HistoryError):
                catch_up(forks, book, membership._replace(fork=book.fork), book.fork)
        # By this note a chapter that is opened alone after a kill knows its new text for no outside edit.
        forks.labels.set_note(
            "saving", Held(intent.fork, key_of(new.version), None, digest_of(shelf.data(new)))
        )
        forks.versions.store.flush()
    return intent, staged


def _require_free_hand(shelf: Shelf, intent: Intent) -> None:
    folder, vacated = shelf.folder, {move.old.path for move in intent.moves if move.old}
    for old, new in intent.moves:
        if old:
            path, stays = folder / old.path, new and new.path == old.path
            if _on_disk(path) != shelf.data(old):
                raise FileChanged(f"{visible(old.path)} has a change that the history could not take in")
            is_rewritten = not new or not stays or shelf.data(new) != shelf.data(old)
            if is_rewritten:
                require_writable(folder, old.path, to_remove=not stays)
        if new and not folders.is_direct(folder, new.path):
            raise CannotSave(f"{visible(new.path)} leads through a link, so the book was left as it is")
        if new and new.path not in vacated and _is_taken(folder, new.path, vacated):  # noqa: SIM102
            if not folders.is_plain_file(folder, new.path) or _on_disk(folder / new.path) != shelf.data(new):
                raise CannotSave(
                    f"{visible(new.path)} is in the way, and is no part of the book; move it first"
                )
    if len(set(intent.settings)) > 1 and (
        os.path.islink(folder / SETTINGS) or not files.is_writable(folder / SETTINGS)
    ):
        raise ReadOnlyFile(f"{SETTINGS} is read-only or a link, so the book was left as it is")


def require_writable(folder: Path, path: str, *, to_remove: bool = False) -> None:
    if not files.is_writable(folder / path) or (to_remove and not os.access((folder / path).parent, os.W_OK)):
        raise ReadOnlyFile(f"{visible(path)} is read-only, so the book was left as it is")


def _is_taken(folder: Path, path: str, vacated: set[str]) -> bool:
    """Where names ignore case, a file is not in the way of its own new spelling."""
    if any(os.path.isfile(folder / each) for each in Path(path).parents if each.as_posix() not in vacated):
        return True
    twins = (each for each in vacated if each.casefold() == path.casefold())
    return os.path.lexists(folder / path) and not any(
        (folder / each).samefile(folder / path) for each in twins
    )


def _on_disk(path: Path) -> bytes | None:
    contents = files.read_file(path)
    return contents and contents[0]


def _stage(shelf: Shelf, intent: Intent, staging: ExitStack) -> list[StagedFile]:
    folder, staged = shelf.folder, []

    def stage(target: Path, data: bytes, like: Path | None, is_vacated: bool) -> None:
        if is_vacated or _on_disk(target) != data:
            staged.append(StagedFile(target, data, like))
            staging.callback(staged[-1].discard)

    removed = {each.casefold() for each in _removed_paths(intent)}
    for old, new in intent.moves:
        if new:
            stage(
                folder / new.path, shelf.data(new), old and folder / old.path, new.path.casefold() in removed
            )
    if (text := intent.settings[1]) is not None and text != intent.settings[0]:
        stage(folder / SETTINGS, text.encode("utf-8", "surrogateescape"), folder / SETTINGS, False)
    return staged


def _removed_paths(intent: Intent) -> list[str]:
    kept = {move.new.path for move in intent.moves if move.new}
    removed = [move.old.path for move in intent.moves if move.old and move.old.path not in kept]
    return removed + [SETTINGS] * (intent.settings[1] is None and intent.settings[0] is not None)


def _carry_out(shelf: Shelf, intent: Intent, staged: list[StagedFile]) -> None:
    labels = shelf.book.labels
    if intent.moves or len(set(intent.settings)) > 1:
        labels.set_note("intent", intent)
        try:
            shelf.book.store.flush()
        except HistoryError:
            labels.set_note("intent", None)
            raise
        try:
            _put_in_place(shelf, intent, staged)
        except CannotSave as error:
            _take_back(shelf, intent, error)
            raise type(error)(f"{error}; the book was left as it is") from error
    _conclude(shelf, intent)


def _put_in_place(shelf: Shelf, intent: Intent, staged: list[StagedFile]) -> None:
    removed = [shelf.folder / each for each in _removed_paths(intent)]
    for path in removed:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise failure(path, error) from error
    for file in staged:
        file.put_in_place()
    for folder in {path.parent for path in (*removed, *(file.target for file in staged))}:
        with suppress(OSError):
            while folder != shelf.folder:
                folder.rmdir()  # only if it has been emptied
                folder = folder.parent
        files.sync_folder(folder)


def _take_back(shelf: Shelf, intent: Intent, cause: CannotSave) -> None:
    try:
        _rewrite(shelf, intent.backwards(), intent)
    except PlaitError as error:
        raise CannotSave(
            f"{cause}, and the files could not be put back either. All of the text is in the history: "
            "mend that, and the book will be made whole when it is next opened"
        ) from error
    shelf.book.labels.set_note("intent", None)
    shelf.book.store.flush()


def _rewrite(shelf: Shelf, intent: Intent, whole: Intent) -> None:
    """Step 3 from any state in between, in which files may also have been edited."""
    done = {move.new.path for move in whole.moves if move.new and move not in intent.moves}
    if intent.settings == whole.settings:
        intent = intent._replace(
            moves=[
                move._replace(old=None) if move.old and move.old.path in done else move
                for move in intent.moves
            ]
        )
    owners: dict[str, list[Member]] = {}
    for member in filter(None, (member for move in intent.moves for member in move)):
        owners.setdefault(member.path, []).append(member)
    for member in filter(None, (move.old for move in whole.moves)):
        owners.get(member.path, []).append(member)
    for path, members in owners.items():
        data = _on_disk(shelf.folder / path)
        if data is not None and all(data != shelf.data(each) for each in members):
            _keep_edit(shelf, members[0], data)
    for each in {shelf.folder, *(folder for path in owners for folder in (shelf.folder / path).parents)}:
        if each.is_relative_to(shelf.folder):
            files.clear_stale_temporaries(each)
    if read_settings(shelf.folder) not in intent.settings:
        intent = intent._replace(settings=(None, None))
    with ExitStack() as staging:
        staged = _stage(shelf, intent, staging)
        for file in staged:
            if os.path.exists(file.target) and not files.is_writable(file.target):
                raise ReadOnlyFile(f"{visible(str(file.target))} is read-only")
        _put_in_place(shelf, intent, staged)


def _keep_edit(shelf: Shelf, member: Member, data: bytes) -> None:
    forks, parent, fork_id = shelf.history(member), key_of(member.version), random_number()
    encoding = encoding_after_edit(data, forks.versions[parent].encoding)
    change = forks.versions.rewrite_from_file(parent, data, encoding)
    key = forks.versions.add((parent,), "outside", fork_id, encoding, change)
    fork = forks.create_like(OUTSIDE_FORK, key, fork_id)
    forks.versions.store.flush()
    shelf.tell(f"{visible(member.path)} was changed meanwhile. That text is kept as its fork '{fork}'.")


def _conclude(shelf: Shelf, intent: Intent) -> None:
    book, register = shelf.book, shelf.register
    for move in sorted(intent.moves, key=lambda move: move.new is not None):
        if move.new is None:
            _let_go(shelf, move.member)
        else:
            _settle(shelf, intent, move.new)
    with book.store.atomically():
        for move in intent.moves:
            record = register.records[move.member.id]
            news = [name for name in record.news if name != intent.fork]
            register.put(move.member.id, record._replace(news=news, stray=""))
        book.labels.set_fork(intent.fork, intent.state)
        book.labels.set_note("intent", None)
        book.hold(intent.fork)
    for member_id in shelf.documents:
        shelf.examine(member_id)


def _let_go(shelf: Shelf, member: Member) -> None:
    """A file that later gets this name is another chapter, with a history of its own."""
    shelf.close(member.id)
    record = shelf.register.records[member.id]
    shelf.register.put(member.id, record._replace(path="", stamps=None))
    if database := shelf.register.database(member.id):
        detach(Path(database), shelf.folder / member.path)


def detach(database: Path, path: Path) -> None:
    with catalog.locked() as listed:
        listed.put((read_card(database) or Card(database, str(path)))._replace(standing="detached", news=""))


def _settle(shelf: Shelf, intent: Intent, member: Member) -> None:
    forks, key, path = shelf.history(member), key_of(member.version), shelf.folder / member.path
    store, data = forks.versions.store, shelf.data(member)
    contents = files.read_file(path)
    stamp = contents[1] if contents and contents[0] == data else files.Stamp(0, 0, 0, 0)
    assert store.path is not None
    ownership.remember(path, store.path, files.stamp(path))
    with store.atomically():
        _place_fork(forks, intent, key)
        forks.labels.set_note("book", Membership(shelf.book.id, member.id, intent.fork, intent.id))
        if document := shelf.documents.get(member.id):
            file_of(document).tracked.adopt(document.open_fork(intent.fork), path, stamp)
        else:
            forks.labels.set_note("file", Held(intent.fork, key, stamp, digest_of(data)))
            forks.labels.set_note("saving", None)
        store.flush()
    shelf.record(member.id, forks, member.path, key, intent.fork)
    if document is None:
        shelf.close(member.id)
        shelf.stamp(member.id, stamp)


def _place_fork(forks: Forks, intent: Intent, key: int) -> None:
    forks.labels.refresh()
    if (state := forks.labels.forks.get(intent.fork)) is None:
        forks.labels.set_fork(intent.fork, ForkState(intent.state.id, key, key))
    elif state.head != key:
        forks.move(intent.fork, key)
