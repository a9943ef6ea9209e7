"""Erasing a document's history, or one string from all of it."""

import os
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from pathlib import Path
from typing import Literal, NamedTuple

from editor.disk import catalog, files
from editor.disk.cards import Card, read_card
from editor.errors import BadRequest, HistoryError
from editor.file import ownership
from editor.file.ownership import past
from editor.file.rescue import rescue_files
from editor.file.tracked_file import Held, digest_of, held_from, read_contents
from editor.repair import swap
from editor.repair.check.audit import Audit
from editor.repair.forget.forgetting import record_forgetting, text_to_erase
from editor.repair.forget.redact import Eraser
from editor.repair.forget.redacted_history import RedactedHistory
from editor.repair.histories import History, database_with_id, describe
from editor.steps import Steps, between, finish
from editor.store.database import Database, explain, remove_database
from editor.store.facts import Fact
from editor.store.records import Version
from editor.store.sync_notes import SENT_NOTES
from editor.text import encodings
from editor.text.encodings import Encoding
from editor.text.visible import visible

AtRemote = Literal["erased", "waiting", "kept"] | None

_AUDIT_SHARE = 0.4


class Forgotten(NamedTuple):
    """What `Document.forget` erased."""

    version_count: int
    """How many versions were erased or, for one string, how many it had been written into."""
    label_count: int = 0
    """How many names of forks and versions held the string."""
    file_changed: bool = False
    """Whether the file held the string, and was rewritten."""
    copy_count: int = 0
    """How many rescue files and damaged originals were deleted or rewritten."""

    @property
    def at_remote(self) -> AtRemote:
        """Whether the string has left the remote's files, or will at a later sync. None with no remote.

        A whole history is erased on this machine alone, so it is "kept".
        """
        state: AtRemote = getattr(self, "_at_remote", None)
        return state

    def _with_remote(self, state: AtRemote) -> "Forgotten":
        """A fifth field would break programs that unpack the four."""
        copy = _ForgottenWithRemote(*self)
        copy._at_remote = state
        return copy


class _ForgottenWithRemote(Forgotten):
    """What `Document.forget` erased, and how the remote stands."""

    _at_remote: AtRemote


class _Target(NamedTuple):
    database: Path | None
    path: Path | None
    """None for a history, given by its id, that has no file of its own."""


def history_to_forget(name: str, text: str | None) -> History | None:
    """The history that `forget` would work on. It raises as that would, if the evidence is short."""
    database = _target(name, text).database
    return describe(database) if database and database.exists() else None


def forget(name: str, text: str | None) -> Steps[Forgotten]:
    """`name` is a file's, or else a history's id. O(history).

    HistoryError if the history is in use or, for one string, damaged or in a newer format.
    """
    database, path = _target(name, text)
    try:
        return (
            _forget_all(path, database) if text is None else (yield from _forget_text(path, database, text))
        )
    except OSError as error:
        raise explain(error) from error


def follow_forgetting(path: Path | None, database: Path, fact: Fact, settled: Mapping[int, Version]) -> None:
    """Erase here what another machine has erased. `settled` has the records that it made."""
    try:
        finish(_rewrite(path, database, fact, settled))
    except OSError as error:
        raise explain(error) from error


def _target(name: str, text: str | None) -> _Target:
    """A likeness of texts is enough to show a history, which can be undone, but never to erase one."""
    if text == "":
        raise BadRequest("give the text to forget; it cannot be empty")
    path = Path(os.path.abspath(name))
    card, likely, _ = ownership.find(path, adopt=False)
    if card is None and not os.path.lexists(path):
        if database := database_with_id(name):
            history = describe(database)
            return _Target(database, history.path if history.exists else None)
        if text is not None or not rescue_files(path):
            raise BadRequest(f"there is no file {visible(name)}, and no history of one")
    shown = visible(path.name)
    if card and card.origin and not os.path.isdir(os.path.dirname(card.origin)):
        doubt = f"{shown} has the history of {visible(card.origin)}, which is out of reach, only by its text"
    elif card is None and likely and (text is None or catalog.entered_card(os.path.realpath(path))):
        is_namesake = likely.path == os.path.realpath(path)
        tie = "has the name of an earlier file" if is_namesake else f"looks like {visible(likely.path)}"
        card, doubt = likely, f"{shown} has no history of its own, and only {tie}"
    elif card is None and text is None and not rescue_files(path):
        raise BadRequest(f"{shown} has no history to forget")
    else:
        return _Target(card and card.database, path)
    advice = f"if you mean that history, run `plait forget {ownership.short_id(card.id)}`"
    raise BadRequest(f"nothing was erased: {doubt}; {advice}")


def _forget_all(path: Path | None, database: Path | None) -> Forgotten:
    copies = rescue_files(path, database.stem if database else "")
    version_count, was_sent = 0, False
    if database is not None:
        with suppress(HistoryError), closing(Database(database, alone=True)) as opened:
            version_count = int(opened.value("SELECT total(count) FROM blocks"))
            was_sent = bool(opened.rows("SELECT 1 FROM notes WHERE key IN (?, ?)", (*SENT_NOTES.values(),)))
        with swap.sole_use(database):
            copies += swap.kept_originals(database)
            _delete(copies)
            remove_database(database)
        with catalog.locked() as listed:
            listed.drop(read_card(database) or Card(database, os.path.realpath(path or database)))
    _delete(copies)
    forgotten = Forgotten(version_count, copy_count=_count(copies))
    return forgotten._with_remote("kept") if was_sent else forgotten


def _forget_text(path: Path | None, database: Path | None, text: str) -> Steps[Forgotten]:
    eraser = Eraser(text)
    if database is None or not os.path.exists(database):
        if path is None or not os.path.exists(path):
            raise BadRequest(f"there is no file {visible(str(path))}, and no history of one")
        file_changed = _erase_in_file(path, eraser)
        return Forgotten(0, 0, file_changed, _erase_in_rescue_files(path, eraser))
    return (yield from _rewrite(path, database, text, {}))


def _rewrite(
    path: Path | None, database: Path, unwanted: str | Fact, settled: Mapping[int, Version]
) -> Steps[Forgotten]:
    """Neither the history nor the file changes before the last step."""
    if path:
        swap.take_in_file(path)
    # Closing folds the journal into the database, so that a kill during the swap loses nothing.
    Database(database, alone=True).close()
    with swap.sole_use(database):
        with closing(Audit(database)) as audit:
            yield from between(0, _AUDIT_SHARE, audit.run())
            if audit.problems:
                raise HistoryError(
                    "the history is damaged, so nothing was forgotten; run `plait check` first"
                )
            eraser = Eraser(text_to_erase(unwanted, audit))
            with swap.successor(database) as successor:
                redacted = RedactedHistory(audit, eraser, settled, successor)
                yield from between(_AUDIT_SHARE, 1, redacted.copy())
                is_synced = record_forgetting(unwanted, audit, successor.facts)
                successor.flush()
                file_changed = path is not None and _erase_in_held_file(
                    path, database, audit, redacted, eraser
                )
        swap.swap_in_successor(database)
        originals = swap.kept_originals(database)
        _delete(originals)
    _redescribe(database)
    copy_count = _count(originals) + _erase_in_rescue_files(path, eraser, database.stem)
    forgotten = Forgotten(redacted.version_count, redacted.label_count, file_changed, copy_count)
    return forgotten._with_remote("waiting") if is_synced else forgotten


def _redescribe(database: Path) -> None:
    """The digest of a short text would give the string away to anyone who tried every guess."""
    if card := read_card(database):
        card = past.completed(card._replace(earlier="", is_complete=False))
        with catalog.locked() as listed:
            listed.put(card)


def _erase_in_held_file(
    path: Path, database: Path, audit: Audit, new: RedactedHistory, eraser: Eraser
) -> bool:
    """Make the file hold its version's new text, and the new history know that it does."""
    held = held_from(audit.inventory.notes.get("file"))
    data, stamp = read_contents(path)
    if held is None or not held.version or stamp is None or held.stamp != stamp:
        file_changed = stamp is not None and _erase_in_file(path, eraser)
        ownership.remember(path, database, files.stamp(path))
        return file_changed
    encoding = audit.replay.sound[held.version].encoding
    file_changed = encodings.decode(data, encoding) != "".join(new.chunks(held.version))
    if file_changed:
        data = b"".join(encodings.encode(new.chunks(held.version), encoding))
        stamp = files.write_file(path, [data])
    new.store.labels.set_note("file", Held(new.fork_name(held.fork), held.version, stamp, digest_of(data)))
    ownership.remember(path, database, stamp)
    return file_changed


def _erase_in_file(path: Path, eraser: Eraser, encoding: Encoding | None = None) -> bool:
    data = read_contents(path)[0]
    encoding = encoding or encodings.detect(data)
    text = encodings.decode(data, encoding)
    if eraser.finds(text):
        files.write_file(path, encodings.encode([eraser.erase(text)], encoding))
    return eraser.finds(text)


def _erase_in_rescue_files(path: Path | None, eraser: Eraser, history_id: str = "") -> int:
    return sum(_erase_in_file(each, eraser, encodings.UTF8) for each in rescue_files(path, history_id))


def _delete(paths: Iterable[Path]) -> None:
    for each in paths:
        each.unlink(missing_ok=True)


def _count(copies: list[Path]) -> int:
    """Not counting the journals of damaged originals."""
    return sum(
        not (each.suffix.startswith(".damaged") and each.name.endswith(("-wal", "-shm"))) for each in copies
    )
