"""Finding, in two lines of versions, a text that went from one machine to the other as a file."""

from collections.abc import Iterator
from itertools import islice, pairwise
from typing import NamedTuple

from editor.history.versions import Versions
from editor.store.records import Version

FOUND_KINDS = "start", "outside"
"""Of the versions that only record what a file held."""

_RECENT_VERSIONS = 200
_RECENT_SAVES, _RECENT_COPIES = 20, 3
_PHRASE_WORDS = 4
_FEWEST_PHRASES, _FEWEST_WORDS = 6, 5


class Copy(NamedTuple):
    key: int
    original: int
    is_exact: bool


class _Additions(NamedTuple):
    phrases: set[tuple[str, ...]]
    words: set[str]


def exact_copy(versions: Versions, mine: list[Version], others: list[Version]) -> Copy | None:
    """The latest text that both lines have. They come newest first. O(text) for each pair of one size."""
    return next(_exact_copies(versions, mine, others), None)


def own_copy(versions: Versions, mine: list[Version], others: list[Version]) -> Copy | None:
    """The latest of my versions that only records a text of theirs."""
    found = {each.key for each in mine if each.kind in FOUND_KINDS}
    copies = _exact_copies(versions, [each for each in mine if each.key in found], others)
    return next((copy for copy in copies if copy.key in found), None)


def _exact_copies(versions: Versions, mine: list[Version], others: list[Version]) -> Iterator[Copy]:
    if not (mine and others and any(each.kind in FOUND_KINDS for each in (*mine, *others))):
        return
    saves, size_bytes = versions.store.labels.saves(), versions.store.checkpoints.size_bytes

    def once_in_a_file(line: list[Version]) -> Iterator[Version]:
        for age, version in enumerate(line):
            if age < _RECENT_VERSIONS or version.key in saves or version.kind != "edit":
                yield version

    by_size: dict[int, list[Version]] = {}
    for version in once_in_a_file(others):
        by_size.setdefault(size_bytes(version.key), []).append(version)
    for one in once_in_a_file(mine):
        for other in by_size.get(size_bytes(one.key), ()):
            original, copy = sorted(
                (one, other), key=lambda each: (each.kind in FOUND_KINDS, each.order, each.key)
            )
            if copy.kind in FOUND_KINDS and versions.text(one.key).text() == versions.text(other.key).text():
                yield Copy(copy.key, original.key, True)


def changed_copy(versions: Versions, mine: list[Version], others: list[Version]) -> Copy | None:
    """An outside edit of mine that holds new sentences of theirs, and so was made from their file.

    That happens if the file was edited before plait saw it, or is ahead of its history. The same correction
    made on both sides is no evidence: it takes several new words, and most of what one save added.
    """
    copies = list(islice((each for each in mine if each.kind == "outside"), _RECENT_COPIES))
    if not copies or not others:
        return None
    saves = versions.store.labels.saves()
    saved = [each.key for each in others if each.key in saves or each.kind == "outside"]
    steps = list(islice(pairwise([*saved, *others[-1].parents[:1]]), _RECENT_SAVES))
    found = [(copy.key, _additions(versions, copy.key, copy.parents[0])) for copy in copies]
    for original, before in steps if any(len(each.words) >= _FEWEST_WORDS for _, each in found) else ():
        added = _additions(versions, original, before)
        for key, own in reversed(found):
            is_most = len(added.phrases & own.phrases) >= max(_FEWEST_PHRASES, len(added.phrases) / 2)
            if is_most and len(added.words & own.words) >= _FEWEST_WORDS:
                return Copy(key, original, False)
    return None


def _additions(versions: Versions, key: int, before: int) -> _Additions:
    new, old = ({piece.text for piece in versions.text(each).pieces()} for each in (key, before))
    added, removed = ([text.split() for text in texts] for texts in (new - old, old - new))
    return _Additions(_phrases(added) - _phrases(removed), set().union(*added) - set().union(*removed))


def _phrases(paragraphs: list[list[str]]) -> set[tuple[str, ...]]:
    return {
        tuple(words[at : at + _PHRASE_WORDS])
        for words in paragraphs
        for at in range(len(words) - _PHRASE_WORDS + 1)
    }
