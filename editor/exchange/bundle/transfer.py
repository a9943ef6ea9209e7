"""A whole history as one portable file, and uniting such a file with the history that is here."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from itertools import takewhile
from pathlib import Path

from editor.buffer.forks import Forks
from editor.disk import files
from editor.errors import BadRequest, CannotSave, HistoryError
from editor.exchange import Imported
from editor.exchange.alignment import aligned, withdraw_copies
from editor.exchange.bundle.adoption import adopt, lone_start
from editor.exchange.bundle.bundle_file import refusal
from editor.exchange.bundle.format import Bundle, encode_bundle, is_bundle, read_bundle
from editor.exchange.bundle.labels import followed_in, unite_forks, unite_names, unite_saves
from editor.exchange.bundle.verified_bundle import VerifiedBundle, judge, verified
from editor.exchange.moves import FORGETTING, LABEL, Holding, Moves, place_of, versions_at
from editor.file.catching_up import catch_up
from editor.file.tracked_file import TrackedFile
from editor.steps import Steps, between, for_each
from editor.store.packed_log import BlockSummary, PackedLog, summary_of
from editor.store.packing import unpack
from editor.store.records import Version
from editor.store.replay import Replay
from editor.store.store import Store
from editor.store.validation import Unsound, require
from editor.text.visible import visible

_CHECKPOINT_SPACING = 4
_READING_SHARE = 0.1
_JUDGED_SHARE = 0.95


def export_bundle(forks: Forks, file: TrackedFile, path: Path) -> Steps[int]:
    """Write the bundle atomically, for its owner alone, and return the number of versions. O(history)."""
    if os.path.isfile(path) and os.path.getsize(path) and not is_bundle(path):
        raise BadRequest(f"{visible(str(path))} exists and is not a plait bundle; choose another name")
    catch_up(forks, file)
    bundle = yield from bundle_of(forks.versions.store, Holding(file.agreed.fork, file.agreed.version))
    files.write_private(path, encode_bundle(bundle).parts)
    return bundle.log.version_count


def bundle_of(store: Store, holding: Holding | None) -> Steps[Bundle]:
    """The whole history, verified. Its labels' moves become facts first."""
    with store.atomically():
        moves = Moves(store)
        moves.note(holding)
        moves.write()
    store.try_flush()
    # Labels first: whatever they name is in the log by the time that we list it.
    labels = (
        dict(store.labels.forks),
        dict(store.labels.names),
        store.labels.saves(),
        store.facts.all(),
        moves.ids(),
    )
    counts, blocks, chunks = store.log.block_counts(), dict[int, BlockSummary](), dict[int, None]()
    replay = Replay(files.MAX_BYTES)
    replay.store.checkpoints.spacing = _CHECKPOINT_SPACING

    def read(key: int) -> bytes | None:
        if key in counts:
            return store.log.packed_block(key, counts[key])
        return store.log.packed_run(key) if key in chunks else None

    def summarise(number: int) -> None:
        blocks[number] = summary_of(number, unpack(bundle.log.row(number)))
        require(blocks[number].version_count == counts[number], "a block is miscounted")

    def take_chunks(_: int, versions: Sequence[Version]) -> None:
        keys = [key for version in versions if not version.sole_piece() for key in version.chunk_keys()]
        chunks.update(dict.fromkeys(keys))
        replay.chunks.update(keys)

    bundle = Bundle(PackedLog(blocks, chunks, read), *labels)
    try:
        yield from between(0, _READING_SHARE, for_each(counts, len(counts), summarise))
        yield from between(_READING_SHARE, 1, judge(bundle, replay, take_chunks))
    except ValueError as error:
        fault = error if isinstance(error, Unsound) else "a record cannot be read"
        raise HistoryError(f"the history cannot be exported: {fault} (try `plait check`)") from None
    finally:
        replay.store.close()
    return bundle


def read_verified(path: Path) -> Steps[VerifiedBundle]:
    """BadRequest unless all of it is sound."""
    try:
        bundle = yield from between(0, _READING_SHARE, read_bundle(path))
        return (yield from between(_READING_SHARE, _JUDGED_SHARE, verified(bundle, path)))
    except MemoryError:
        raise refusal(path, "is too large for this machine's memory") from None


def import_bundle(forks: Forks, file: TrackedFile, given: str | os.PathLike[str]) -> Steps[Imported]:
    """All is judged before anything changes, and then written in one transaction. O(bundle)."""
    arrival = given if isinstance(given, VerifiedBundle) else (yield from read_verified(Path(given)))
    store, bundle, replay = forks.versions.store, arrival.bundle, arrival.replay
    if store.path is None:
        raise HistoryError(
            "no history is being kept for this file, so nothing was imported (try `plait check`)"
        )
    catch_up(forks, file)
    store.flush()
    with store.atomically():
        start = lone_start(forks)
        news = yield from between(_JUDGED_SHARE, 1, arrival.news_for(store))
        was_saved = forks.state(file.agreed.fork).head == file.agreed.version
        moves, head = Moves(store), forks.state(file.agreed.fork).head
        is_adopting = start is not None and start.key not in replay.sound
        is_private = _privacy_test(store)
        if not is_adopting:
            moves.note(Holding(file.agreed.fork, file.agreed.version))
        arrival.add_to(store, news)
        # A history that has not erased a string must not claim to have.
        store.facts.add(fact for fact in bundle.facts if is_adopting or fact.topic != FORGETTING)
        unite_saves(forks, bundle.saves)
        if is_adopting:
            store.log.close_block()
            changed = adopt(forks, file, bundle, replay)
            moves.followed = followed_in(bundle)
        else:
            start, changed = None, unite_forks(forks, bundle, news, moves, partial(aligned, forks.versions))
        unite_names(forks, bundle.names)
        moves.write()
        store.flush()
    if was_saved and file.agreed.fork in changed:
        try:
            file.follow_fork()
        except CannotSave as error:  # the fork stays, since it is the other machine's work
            file.tell(f"The history was imported, but the file still holds its earlier text: {error}")
    if start is not None and file.held.version != start.key:
        withdraw_start(store, start)
    elif changed and file.held.version != head:
        withdraw_copies(forks.versions, head, lambda key: is_private(key) and key not in replay.sound)
    return Imported(len(news), changed)


def _privacy_test(store: Store) -> Callable[[int], bool]:
    """Whether no other machine can have a version: it is later than all that was ever exported or synced."""
    places = (place_of(fact) for fact in store.facts.current(LABEL))
    keys = [key for place in places for key in versions_at(place) if key in store.log]
    latest = max((store.log.version(key).order for key in keys), default=0)
    return lambda key: store.log.version(key).order > latest


def _is_needed(store: Store, version: Version) -> bool:
    """Only a later version can build on it."""
    later = takewhile(lambda each: each.order > version.order, store.log.newest_first())
    return any(version.key in each.needs() for each in later)


def withdraw_start(store: Store, start: Version) -> None:
    """Take out the root that opening made, unless something may build on it. Its text is in another now."""
    with store.alone_if_possible() as is_alone:
        is_alone_in_block = start.key + 1 not in store.log
        if is_alone and is_alone_in_block and not _is_needed(store, start):
            store.labels.drop_save(start.key)
            store.log.withdraw(start)
            store.try_flush()
