"""Checking and forgetting a closed book: its own history, and that of every chapter it has ever had."""

import os
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from editor.books import whereabouts
from editor.books.open_book import OpenBook
from editor.books.register import NOTE_PREFIX, Record, Register
from editor.disk import catalog
from editor.errors import BadRequest, HistoryError
from editor.repair import swap
from editor.repair.check import CheckReport, check_database
from editor.repair.check.audit import Audit
from editor.repair.forget import Forgotten, forget
from editor.repair.forget.forgetting import record_forgetting, text_to_erase
from editor.repair.forget.log_copy import copy_log
from editor.repair.forget.redact import Eraser
from editor.repair.forget.redacted_history import redacted_fact, redacted_note
from editor.rope.pieces import Piece
from editor.shape.shape import is_member_path, member_of, piece_of
from editor.shape.shape_history import ShapeHistory, database_of
from editor.steps import Steps, between, finish, mapped, part_of
from editor.store.database import Database, remove_database
from editor.store.facts import Fact
from editor.store.labels import free_name
from editor.store.records import Part, Version
from editor.store.replay import Replay
from editor.store.store import Store
from editor.store.validation import Unsound
from editor.text.visible import visible

_OWN_SHARE = 0.1
"""Of the work, for the book's own history."""


class Checked(NamedTuple):
    """One of a book's histories, and what `Book.check` found in it."""

    path: str | None
    """The chapter's, as it is or last was; None for the history of the book as a whole."""
    report: CheckReport


def _book_of(folder: Path) -> str:
    if (book_id := whereabouts.book_at(folder)) is None:
        raise BadRequest(f"{visible(str(folder))} has no history as a book")
    return book_id


def _histories(folder: Path, book_id: str) -> list[tuple[str, Path, bool]]:
    """The last path and the database of each member, and whether the folder holds it."""
    with closing(ShapeHistory(book_id)) as book:
        register, paths = Register(book, folder), dict[str, str]()
        for version in book.store.log.newest_first():
            for member in book.written_by(version):
                paths.setdefault(member.id, member.path)
        found = {  # after a sync, two ids may lead to one history
            database: (record.path or paths.get(member_id, record.history), Path(database), bool(record.path))
            for member_id, record in sorted(register.records.items(), key=lambda item: bool(item[1].path))
            if (database := register.database(member_id))
        }
        return list(found.values())


def check(folder: Path) -> Steps[list[Checked]]:
    book_id = _book_of(folder)
    found = [Checked(None, (yield from between(0, _OWN_SHARE, check_database(database_of(book_id)))))]
    histories = sorted(_histories(folder, book_id))
    for index, (path, database, _) in enumerate(histories):
        checking = mapped(check_database(database), part_of(index, len(histories)))
        found.append(Checked(path, (yield from between(_OWN_SHARE, 1, checking))))
    return found


def forget_book(folder: Path, text: str | None) -> Steps[Forgotten]:
    """The book's own history goes last, so that a run which is stopped can be run again."""
    if text == "":
        raise BadRequest("give the text to forget; it cannot be empty")
    if text is not None:  # every file gets a history, so that each is among those below
        with closing(OpenBook(folder)) as opened:
            finish(opened.take_in())
    database = database_of(book_id := _book_of(folder))
    histories = _histories(folder, book_id)
    for each in database, *(each for _, each, _ in histories):
        with swap.sole_use(each):  # fail now if any is open
            pass
    erased = []
    for index, (_, each, _) in enumerate(histories):
        forgetting = mapped(forget(each.stem, text), part_of(index, len(histories)))
        erased.append((yield from between(0, 1 - _OWN_SHARE, forgetting)))
    with closing(Database(database, alone=True)) as closed:
        version_count, label_count = int(closed.value("SELECT total(count) FROM blocks")), 0
    with swap.sole_use(database):
        if text is None:
            remove_database(database)
            Path(f"{database}-book").unlink(missing_ok=True)
            with catalog.locked():
                whereabouts.leave(folder)
        else:
            present = {path for path, _, is_present in histories if is_present}
            version_count, label_count = yield from between(
                1 - _OWN_SHARE, 1, _redact(database, text, present, {})
            )
        for kept in swap.kept_originals(database):
            os.unlink(kept)
    return Forgotten(
        version_count + sum(each.version_count for each in erased),
        max([label_count, *(each.label_count for each in erased)]),
        any(each.file_changed for each in erased),
        sum(each.copy_count for each in erased),
    )._with_remote(next(filter(None, (each.at_remote for each in erased)), None))


def follow_forgetting(database: Path, present: set[str], fact: Fact, settled: Mapping[int, Version]) -> None:
    """Erase from a closed book's own history what another machine has, whose records are `settled`."""
    Database(database, alone=True).close()
    with swap.sole_use(database):
        finish(_redact(database, fact, present, settled))


def _redact(
    database: Path, unwanted: str | Fact, present: set[str], settled: Mapping[int, Version]
) -> Steps[tuple[int, int]]:
    """Only the writer's words go, since the string may well occur in an id. Returns versions and labels."""
    with closing(Audit(database)) as audit:
        yield from between(0, 0.5, audit.run())
        if audit.problems:
            raise HistoryError(
                "the book's history is damaged, so it still has that text; run `plait check` first"
            )
        eraser, version_count = Eraser(text_to_erase(unwanted, audit)), 0

        def rewritten(version: Version) -> Version:
            nonlocal version_count
            new = settled.get(version.key) or _redacted(version, eraser, present)
            version_count += new != version
            return new

        with swap.successor(database) as successor:
            replay = Replay(into=successor)
            for key in audit.inventory.chunks:
                replay.add_chunk(key, audit.inventory.log.row(key))
            try:
                yield from between(0.5, 1, copy_log(audit, replay, rewritten, eraser.unwanted))
            except Unsound:
                raise HistoryError(
                    "another machine's history of the book does not fit this one, which is as it was"
                ) from None
            label_count = _copy_labels(audit, successor, eraser)
            record_forgetting(unwanted, audit, successor.facts)
    swap.swap_in_successor(database)
    return version_count, label_count


def _copy_labels(audit: Audit, successor: Store, eraser: Eraser) -> int:
    """And notes and facts. Returns how many labels held the string."""
    old = audit.inventory
    labels, taken, renamed = successor.labels, {*old.forks, *old.names}, {}
    for name in sorted(filter(eraser.finds, taken)):
        renamed[name] = free_name(eraser.erase(name).strip() or "unnamed", taken)
        taken.add(renamed[name])
    for name, fork in old.forks.items():
        labels.set_fork(renamed.get(name, name), fork)
    for name, key in old.names.items():
        labels.set_name(renamed.get(name, name), key)
    for note, value in old.notes.items():
        if note.startswith(NOTE_PREFIX):
            value = Record(*value[:2])
        elif note != "folder":
            value = renamed.get(value, value) if note == "fork" else redacted_note(note, value, eraser)
        labels.set_note(note, value)
    successor.facts.add(redacted_fact(each, eraser, renamed) for each in old.facts.values())
    return len(renamed)


def _redacted(version: Version, eraser: Eraser, present: set[str]) -> Version:
    def without(part: Part) -> Part:
        member = member_of(part.text) if isinstance(part, Piece) else None
        if member is None or member.path in present or not eraser.finds(member.path):
            return part
        path = eraser.erase(member.path)
        return piece_of(member._replace(path=path if is_member_path(path) else f"{member.id}.md"))

    return version._replace(
        changes=[change._replace(parts=[*map(without, change.parts)]) for change in version.changes],
        note={name: eraser.erase(value) for name, value in version.note.items()},
        author=eraser.erase(version.author),
    )
