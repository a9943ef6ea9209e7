"""The part of a transition that touches the folder: checking, staging, and putting files in place."""

import os
from contextlib import ExitStack, suppress
from pathlib import Path

from editor.books import folder as folders
from editor.books.intent import Intent, Move
from editor.books.shelf import Shelf, file_of
from editor.books.staged_file import StagedFile, failure
from editor.disk import files
from editor.disk.settings import SETTINGS, read_settings
from editor.errors import CannotSave, FileChanged, ReadOnlyFile
from editor.file.tracked_file import digest_of, encoding_after_edit
from editor.file.waiting_edit import OUTSIDE_FORK
from editor.shape.shape import Member
from editor.steps import Steps, finish
from editor.store.records import key_of, random_number
from editor.text.visible import visible


def _require_free_hand(shelf: Shelf, move: Move, data: bytes | None, vacated: set[str]) -> None:
    """`data` is what the new file is to hold."""
    folder, (old, new) = shelf.folder, move
    if old:
        tracked = file_of(shelf.documents[old.id]).tracked if old.id in shelf.documents else None
        if tracked and tracked.held.version != tracked.agreed.version:
            raise FileChanged(
                f"{visible(old.path)} was changed outside plait; settle that by saving it first"
            )
        if (on_disk := _on_disk(folder / old.path)) != shelf.data(old):
            raise FileChanged(f"{visible(old.path)} has a change that the history could not take in")
        stays = new and new.path == old.path
        if not stays or data != on_disk:
            require_writable(folder, old.path, to_remove=not stays)
    if new and not folders.is_direct(folder, new.path):
        raise CannotSave(f"{visible(new.path)} leads through a link, so the book was left as it is")
    if new and new.path not in vacated and _is_taken(folder, new.path, vacated):  # noqa: SIM102
        if not folders.is_plain_file(folder, new.path) or _on_disk(folder / new.path) != data:
            raise CannotSave(f"{visible(new.path)} is in the way, and is no part of the book; move it first")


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


def stage_files(
    shelf: Shelf, intent: Intent, staging: ExitStack, *, checking: bool = False
) -> Steps[tuple[list[StagedFile], dict[Member, str | None]]]:
    """Also gives each new member's digest. If `checking`, it raises unless each file may be replaced."""
    folder, staged, digests = shelf.folder, [], {}

    def stage(target: Path, data: bytes, like: Path | None, is_vacated: bool) -> None:
        if is_vacated or _on_disk(target) != data:
            staged.append(StagedFile(target, data, like))
            staging.callback(staged[-1].discard)

    removed = {each.casefold() for each in _removed_paths(intent)}
    vacated = {move.old.path for move in intent.moves if move.old}
    before, after = intent.settings
    is_locked = os.path.islink(folder / SETTINGS) or not files.is_writable(folder / SETTINGS)
    if checking and before != after and is_locked:
        raise ReadOnlyFile(f"{SETTINGS} is read-only or a link, so the book was left as it is")
    for done, move in enumerate(intent.moves):
        yield done / len(intent.moves)
        old, new = move
        data = new and shelf.data(new)
        if checking:
            _require_free_hand(shelf, move, data, vacated)
        if new and data is not None:
            digests[new] = digest_of(data)
            stage(folder / new.path, data, old and folder / old.path, new.path.casefold() in removed)
    if after is not None and after != before:
        stage(folder / SETTINGS, after.encode("utf-8", "surrogateescape"), folder / SETTINGS, False)
    return staged, digests


def _removed_paths(intent: Intent) -> list[str]:
    kept = {move.new.path for move in intent.moves if move.new}
    removed = [move.old.path for move in intent.moves if move.old and move.old.path not in kept]
    return removed + [SETTINGS] * (intent.settings[1] is None and intent.settings[0] is not None)


def put_in_place(shelf: Shelf, intent: Intent, staged: list[StagedFile]) -> None:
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


def rewrite_files(shelf: Shelf, intent: Intent) -> None:
    """Put the files in place from any state in between, in which files may also have been edited."""
    owners: dict[str, list[Member]] = {}
    for member in filter(None, (member for move in intent.moves for member in move)):
        owners.setdefault(member.path, []).append(member)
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
        staged, _ = finish(stage_files(shelf, intent, staging))
        for file in staged:
            if os.path.exists(file.target) and not files.is_writable(file.target):
                raise ReadOnlyFile(f"{visible(str(file.target))} is read-only")
        put_in_place(shelf, intent, staged)


def _keep_edit(shelf: Shelf, member: Member, data: bytes) -> None:
    forks, parent, fork_id = shelf.history(member), key_of(member.version), random_number()
    encoding = encoding_after_edit(data, forks.versions[parent].encoding)
    change = forks.versions.rewrite_from_file(parent, data, encoding)
    key = forks.versions.add((parent,), "outside", fork_id, encoding, change)
    fork = forks.create_like(OUTSIDE_FORK, key, fork_id)
    forks.versions.store.flush()
    shelf.tell(f"{visible(member.path)} was changed meanwhile. That text is kept as its fork '{fork}'.")
