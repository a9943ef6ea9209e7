"""Making the folder hold another shape, wholly or not at all.

1. Every new text is in its history, and every new file is staged. A failure so far has changed nothing.
2. The `intent` note is written. From here on, whoever next opens the book finishes the job.
3. Files are removed and put in place. If that fails, they are all put back.
4. Each chapter's history learns what its file holds. Last, the book's fork moves and the note is cleared.
"""

from collections.abc import Mapping
from contextlib import ExitStack, suppress

from editor.books.conclusion import conclude
from editor.books.file_moves import put_in_place, rewrite_files, stage_files
from editor.books.intent import Intent, Move, stored_intent
from editor.books.shelf import Shelf
from editor.books.staged_file import StagedFile
from editor.disk.settings import read_settings, with_chapters
from editor.errors import CannotSave, HistoryError, PlaitError
from editor.file.tracked_file import Held
from editor.shape.membership import catch_up, membership_of
from editor.shape.shape import Shape
from editor.steps import Steps, finish, mapped, part_of
from editor.store.labels import ForkState
from editor.store.records import NO_NOTE, key_of, random_number
from editor.text.visible import visible

_STAGING, _NOTING, _CONCLUDING = part_of(0, 2), part_of(2, 4), part_of(3, 4)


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
    return finish(advancing(shelf, shape, kind, source, second_parent, note), shelf.progress)


def advancing(
    shelf: Shelf,
    shape: Shape,
    kind: str,
    source: int | None = None,
    second_parent: int | None = None,
    note: Mapping[str, str] = NO_NOTE,
) -> Steps[int]:
    """`advance`, which may be given up during the first step. The others only tell `shelf.progress`."""
    book = shelf.book
    state = book.forks.state(book.fork)
    parents = (state.head,) if second_parent is None else (state.head, second_parent)
    with ExitStack() as staging:
        intent, staged = yield from _prepare(shelf, shape, staging, False)
        key = book.add(shape, parents, kind, state.id, source=source, note=note)
        _carry_out(shelf, intent._replace(state=state._replace(head=key, tip=key)), staged)
    return key


def go_to(shelf: Shelf, fork: str, state: ForkState, *, saving: bool = False) -> None:
    """Make the folder hold a version that exists. With `saving`, its unsaved work is written too."""
    with ExitStack() as staging:
        shape = available(shelf, shelf.book.at(state.head))
        intent, staged = finish(_prepare(shelf, shape, staging, saving, fork), shelf.progress)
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
        if (intent := stored_intent(shelf)) is None:
            return
        done = {move.member.path: move for move in intent.moves if _is_done(shelf, intent, move)}
        moves = [
            move._replace(old=None) if move.new and move.old and move.old.path in done else move
            for move in intent.moves
            if move not in done.values()
        ]
        waiting = intent._replace(moves=moves)
        try:
            rewrite_files(
                shelf, waiting._replace(moves=[each for each in moves if each.member.path not in done])
            )
        except CannotSave as error:
            if done:
                raise
            _take_back(shelf, intent, error)
            shelf.tell(f"A change to the book was interrupted, and has been undone: {error}")
        else:
            finish(conclude(shelf, waiting))
            shelf.tell("A change to the book was interrupted, and has now been finished.")


def _is_done(shelf: Shelf, intent: Intent, move: Move) -> bool:
    """A chapter that is through with the change may have been edited alone since, and must be left alone."""
    membership = membership_of(shelf.history(move.member))
    return bool(move.new and membership and membership.intent == intent.id) and (
        shelf.register.records[move.member.id].path == move.member.path
    )


def _prepare(
    shelf: Shelf, shape: Shape, staging: ExitStack, saving: bool, fork: str | None = None
) -> Steps[tuple[Intent, list[StagedFile]]]:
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
    staged, digests = yield from mapped(stage_files(shelf, intent, staging, checking=True), _STAGING)
    for done, (new, digest) in enumerate(digests.items()):
        shelf.progress(_NOTING(done / len(digests)))
        forks = shelf.history(new)
        if membership := membership_of(forks):
            with suppress(HistoryError):
                catch_up(forks, book, membership._replace(fork=book.fork), book.fork)
        # By this note a chapter that is opened alone after a kill knows its new text for no outside edit.
        forks.labels.set_note("saving", Held(intent.fork, key_of(new.version), None, digest))
        forks.versions.store.flush()
    return intent, staged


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
            put_in_place(shelf, intent, staged)
        except CannotSave as error:
            _take_back(shelf, intent, error)
            raise type(error)(f"{error}; the book was left as it is") from error
    try:
        finish(mapped(conclude(shelf, intent), _CONCLUDING), shelf.progress)
    except HistoryError as error:
        if intent.moves:
            raise HistoryError(
                f"{error}; the files have all been changed, and the history will catch up"
            ) from error
        raise


def _take_back(shelf: Shelf, intent: Intent, cause: CannotSave) -> None:
    try:
        rewrite_files(shelf, intent.backwards())
    except PlaitError as error:
        raise CannotSave(
            f"{cause}, and the files could not be put back either. All of the text is in the history: "
            "mend that, and the book will be made whole when it is next opened"
        ) from error
    shelf.book.labels.set_note("intent", None)
    shelf.book.store.flush()
