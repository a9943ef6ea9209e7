"""Finding the version that a returned text began from, when it has no mark."""

from collections import Counter
from collections.abc import Callable
from itertools import islice, pairwise

from editor.diff.tokens import plain_words
from editor.exchange.drafts.history import RECEIVED, SENT, DraftFile, DraftHistory
from editor.text.paragraphs import split_paragraphs

LEAST_LIKENESS = 0.3
_MOST_UNNAMED = 100
_MOST_SCANNED = 100_000
_FINALISTS = 6

Pairs = Counter[tuple[str, ...]]


def pairs_in(text: str) -> Pairs:
    """Its pairs of neighbouring words, of which unrelated texts share few."""
    pairs: Pairs = Counter()
    for paragraph in split_paragraphs(text):
        pairs.update(pairwise(["", *plain_words(paragraph), ""]))
    return pairs


def likeness(one: Pairs, other: Pairs) -> float:
    """From 0 to 1. A long text that holds all of a short one, as an excerpt's source does, is not like it."""
    return 2 * (one & other).total() / (one.total() + other.total()) if one or other else 1


def nearest_version(
    history: DraftHistory, returned: str, read: Callable[[list[DraftFile]], str]
) -> int | None:
    """The version that, as `read` gives it, is most like the returned text; None if all are unlike it.

    It tries every name and fork, and the last saves. O(text) for each.
    """
    wanted = pairs_in(returned)
    known: dict[str, tuple[int, int]] = {}

    def rough_distance(key: int) -> int:
        distance = wanted.total()
        for source in history.sources(key):
            for paragraph in split_paragraphs(source.text):
                if paragraph not in known:
                    pairs = pairs_in(paragraph)
                    known[paragraph] = (
                        sum(count for pair, count in pairs.items() if pair in wanted),
                        pairs.total(),
                    )
                shared, total = known[paragraph]
                distance += total - 2 * shared
        return distance

    ranks = _candidates(history)
    closest = sorted(ranks, key=lambda key: (rough_distance(key), ranks[key]))
    sent = [key for key in closest if ranks[key][0] == 1]
    scores = {}
    for key in {*closest[:_FINALISTS], *sent[:_FINALISTS]}:
        text = read(history.sources(key))
        scores[key] = likeness(wanted, pairs_in(text)), text == returned
    # Among equals, what was received before wins only if it is the very text.
    best = max(
        scores, key=lambda key: (*scores[key], -(ranks[key][0] or (not scores[key][1]) * 2), -ranks[key][1])
    )
    return best if scores[best][0] >= LEAST_LIKENESS else None


def _candidates(history: DraftHistory) -> dict[int, tuple[int, int]]:
    """Each with its rank among equals: received, sent or other; and then the newest first."""
    labels, versions = history.forks.labels, history.forks.versions
    labels.refresh()
    saves = labels.saves()
    recent = islice(versions.store.log.newest_first(), _MOST_SCANNED)
    unnamed = (each.key for each in recent if each.key in saves or each.kind != "edit")
    keys = {
        *labels.names.values(),
        *(fork.head for fork in labels.forks.values()),
        *islice(unnamed, _MOST_UNNAMED),
    }
    sent = {key for name, key in labels.names.items() if name.startswith(SENT)}
    return {
        key: (1 if key in sent else 0 if versions[key].kind == RECEIVED else 2, -versions[key].order)
        for key in keys
    }
