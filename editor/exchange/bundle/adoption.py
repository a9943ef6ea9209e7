"""The first import onto a file with no past of its own, which takes the bundle's history for its own."""

from collections.abc import Iterator
from functools import cache

from editor.buffer.forks import FIRST_FORK, Forks
from editor.errors import CannotEncode
from editor.exchange.alignment import descends
from editor.exchange.bundle.format import Bundle
from editor.exchange.moves import HELD
from editor.file.tracked_file import TrackedFile
from editor.history.rewrite import rewrite
from editor.store.records import Version, random_number
from editor.store.replay import Replay
from editor.text.encodings import encode

_COPY_FORK = "copy"


def lone_start(forks: Forks) -> Version | None:
    """The version made by opening the file, if nothing else has happened to it."""
    labels, log = forks.labels, forks.versions.store.log
    if list(labels.forks) != [FIRST_FORK] or labels.names or list(log.block_counts().values()) != [1]:
        return None
    return log.version(labels.forks[FIRST_FORK].head)


def adopt(forks: Forks, file: TrackedFile, bundle: Bundle, replay: Replay) -> list[str]:
    """Take the bundle's forks as they are, and find the file's place among them. Returns their names.

    A text that the bundle's file never held is kept on a fork of its own, with its paragraphs matched.
    """
    versions, labels = forks.versions, forks.labels
    start = labels.forks[FIRST_FORK].head
    held = [fact.value["fork"] for fact in bundle.facts if fact.topic == HELD and fact.id in bundle.followed]
    names = sorted(
        bundle.forks,
        key=lambda name: (name not in held, name != FIRST_FORK, bundle.forks[name].archived, name),
    )
    first = bundle.forks[names[0]]
    forks.move(FIRST_FORK, first.head)
    if names[0] != FIRST_FORK:
        forks.rename(FIRST_FORK, names[0])
    for name in names:
        labels.set_fork(name, bundle.forks[name])
    if not versions.text(start).piece_count:
        file.recognise(names[0], start)
        return names

    @cache
    def held_there() -> list[int]:
        """The latest first. O(history), so it is asked for only when no fork's head will do."""
        saves = bundle.saves
        found = (each for each in replay.sound.versions() if each.key in saves or each.kind != "edit")
        times_us = {each.key: saves.get(each.key, each.order) for each in found}
        return sorted(times_us, key=lambda key: -times_us[key])

    def candidates() -> Iterator[int]:
        yield from (bundle.forks[name].head for name in names)
        yield from held_there()

    for key in candidates():
        if _is_same_text(forks, key, start):
            at_head = [name for name in names if bundle.forks[name].head == key]
            ahead = (name for name in names if descends(versions, bundle.forks[name].head, key))
            fork = at_head[0] if at_head else next(ahead, None)
            if fork is not None:
                file.recognise(fork, key)
                return names
    base = next((key for key in held_there() if descends(versions, first.head, key)), first.head)
    text, fork_id = versions.text(base), random_number()
    change = rewrite(text, 0, text.piece_count, versions.text(start).text(), versions.identities)
    key = versions.add((base,), "outside", fork_id, versions[start].encoding, change)
    fork = forks.create_like(_COPY_FORK, key, fork_id)
    file.recognise(fork, key)
    file.tell(f"{file.name} differs from the bundle. Its text is kept as the fork '{fork}'.")
    return [*names, fork]


def _is_same_text(forks: Forks, key: int, other: int) -> bool:
    text, other_text = forks.versions.text(key), forks.versions.text(other)
    if text.line_count != other_text.line_count or text.text() != other_text.text():
        return False
    try:  # two encodings may well give the same bytes
        data, other_data = (
            b"".join(encode(text.chunks(), forks.versions[each].encoding)) for each in (key, other)
        )
    except CannotEncode:
        return False
    return data == other_data
