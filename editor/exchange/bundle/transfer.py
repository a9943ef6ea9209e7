"""A whole history as one portable file, and uniting such a file with the history that is here."""

import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path

from editor.buffer.forks import Forks
from editor.disk import files
from editor.errors import BadRequest, CannotSave, HistoryError
from editor.exchange import Imported
from editor.exchange.alignment import aligned, withdraw_copies
from editor.exchange.bundle.adoption import adopt, lone_start
from editor.exchange.bundle.format import Bundle, damaged, encode_bundle, is_bundle, read_bundle, refusal
from editor.exchange.bundle.labels import followed_in, unite_forks, unite_names, unite_saves
from editor.exchange.moves import FORGETTING, LABEL, Holding, Moves, place_of, versions_at
from editor.file.catching_up import catch_up
from editor.file.tracked_file import TrackedFile
from editor.store.blocks import Block
from editor.store.packing import unpack
from editor.store.records import Version, encode_version, id_of
from editor.store.replay import Replay
from editor.store.store import Store
from editor.text.visible import visible


def export_bundle(forks: Forks, file: TrackedFile, path: Path) -> int:
    """Write the bundle atomically, for its owner alone, and return the number of versions. O(history)."""
    if os.path.isfile(path) and os.path.getsize(path) and not is_bundle(path):
        raise BadRequest(f"{visible(str(path))} exists and is not a plait bundle; choose another name")
    catch_up(forks, file)
    bundle = bundle_of(forks.versions.store, Holding(file.agreed.fork, file.agreed.version))
    files.write_private(path, encode_bundle(bundle))
    return sum(map(len, bundle.blocks))


def bundle_of(store: Store, holding: Holding | None) -> Bundle:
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
    blocks = [
        Block.of(number, (store.log.version(Block(number).key_of(slot)) for slot in range(count)))
        for number, count in sorted(store.log.block_counts().items())
    ]
    keys = [key for block in blocks for version in block.versions() for key in version.chunk_keys()]
    bundle = Bundle(blocks, {key: store.log.packed_run(key) for key in keys}, *labels)
    if isinstance(fault := _replay(bundle), str):
        raise HistoryError(f"the history cannot be exported: {fault} (try `plait check`)")
    return bundle


def verified(bundle: Bundle, path: Path) -> Replay:
    """The bundle as a history in memory. BadRequest if any record is unsound."""
    if isinstance(replay := _replay(bundle), str):
        raise damaged(path, replay)
    return replay


def news_in(store: Store, replay: Replay, path: Path) -> dict[int, Version]:
    """The versions that the store lacks. BadRequest if the two differ about one that both have."""
    known = set(store.log.all_keys())
    if not _agrees(store, replay, known):
        raise refusal(
            path,
            "and this history differ about a version that both have: if a text was forgotten on one "
            "side, forget it on the other too and export again",
        )
    return {key: version for key, version in replay.sound.items() if key not in known}


def import_bundle(forks: Forks, file: TrackedFile, path: Path) -> Imported:
    """All is judged before anything changes, and then written in one transaction. O(bundle)."""
    store = forks.versions.store
    try:
        bundle = read_bundle(path)
        replay = verified(bundle, path)
    except MemoryError:
        raise refusal(path, "is too large for this machine's memory") from None
    if store.path is None:
        raise HistoryError(
            "no history is being kept for this file, so nothing was imported (try `plait check`)"
        )
    catch_up(forks, file)
    store.flush()
    with store.atomically():
        start = lone_start(forks)
        news = news_in(store, replay, path)
        was_saved = forks.state(file.agreed.fork).head == file.agreed.version
        moves, head = Moves(store), forks.state(file.agreed.fork).head
        is_adopting = start is not None and start.key not in replay.sound
        is_private = _privacy_test(store)
        if not is_adopting:
            moves.note(Holding(file.agreed.fork, file.agreed.version))
        add_versions(store, bundle.blocks, bundle.chunks, news)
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


def _replay(bundle: Bundle) -> Replay | str:
    """The bundle as a history in memory, or else its first fault."""
    replay = Replay(files.MAX_BYTES)
    for key, fault in replay.admit_all(bundle.blocks, bundle.chunks).items():
        return f"version {id_of(key)}: {fault}"
    for version in replay.sound.values():
        if not replay.has_sound_seams(version):
            return f"version {version.id}: its paragraphs do not fit together"
    heads = [key for fork in bundle.forks.values() for key in (fork.head, fork.tip)]
    if not all(key in replay.sound for key in (*heads, *bundle.names.values(), *bundle.saves)):
        return "a fork, name or save refers to a missing version"
    return replay


def _agrees(store: Store, replay: Replay, known: set[int]) -> bool:
    """Whether each version and chunk that both sides have is the same on both."""
    for key, version in replay.sound.items():
        if key in known and encode_version(version) != encode_version(store.log.version(key)):
            return False
    return all(
        unpack(store.log.packed_run(key)) == unpack(packed)
        for key, packed in replay.chunks.items()
        if store.log.has_run(key)
    )


def add_versions(
    store: Store, blocks: Iterable[Block], chunks: Mapping[int, bytes], news: Mapping[int, Version]
) -> None:
    """`news` are verified, and parents come first."""
    for version in news.values():
        for key in version.chunk_keys():
            store.log.add_chunk(key, chunks[key])
    for block in blocks:
        if block.key_of(len(block) - 1) in news:
            store.log.add_block(block)
    for version in news.values():
        store.checkpoints.note(version)


def withdraw_start(store: Store, start: Version) -> None:
    """Take out the root that opening made, unless something may build on it. Its text is in another now."""
    with store.alone_if_possible() as is_alone:
        is_alone_in_block = start.key + 1 not in store.log
        if (
            is_alone
            and is_alone_in_block
            and not any(start.key in each.needs() for each in store.log.newest_first())
        ):
            store.labels.drop_save(start.key)
            store.log.withdraw(start)
            store.try_flush()
