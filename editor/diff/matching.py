"""Which paragraphs of a new text are the paragraphs of an old one."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import accumulate, pairwise, product
from typing import NamedTuple

from editor.diff.alignment import common_ends, unique_pairs
from editor.diff.tokens import Phrase, phrases, plain_words, squeeze

_ALIKE = 0.4  # of both paragraphs' phrases, in common: one is an edit of the other
_CONTAINED = 0.6  # of one paragraph's phrases, found in another: it is a part of it
_CLAUSE_PHRASES = 8  # fewer in common may be chance, unless the paragraphs stand in the same place
_PASSAGE_PAIRS = 10  # a sentence's worth: a real part of a paragraph of any size
_ALL_PAIRS = 400  # up to this many pairs are all compared; beyond, an index proposes some
_WHOLE_INDEX_CHARS = 2_000_000  # beyond this, only a few word pairs of each paragraph are indexed
_SAMPLED_PAIRS = 6
_COMMONPLACE = 4  # a word pair found in more paragraphs proposes none of them
_REMEMBERED = 4096  # paragraphs whose phrases are kept at one time


class Matching(NamedTuple):
    """`same[new]` is the old paragraph whose identity a new one keeps; each old one is used at most once.

    `kin` lists (new, old), sorted, where the new paragraph took a real part of its words from another
    old one: the other half of a split, the absorbed side of a join.
    """

    same: list[int | None]
    kin: list[tuple[int, int]]


def match_paragraphs(old: Sequence[str], new: Sequence[str]) -> Matching:
    """Match paragraphs through edits, rewraps, changed line ends, moves, splits and joins.

    The largest part of a split or a join keeps the identity. A paragraph rewritten beyond recognition
    keeps it when it alone stands between matched neighbours on both sides. Near-linear in the text.
    """
    head, tail = common_ends(old, new)
    middle = _match_changed(old[head : len(old) - tail], new[head : len(new) - tail], ())
    return _with_ends(middle, head, tail, len(old))


def match_identified(old: Sequence[tuple[Hashable, str]], new: Sequence[tuple[Hashable, str]]) -> Matching:
    """Match (id, text) paragraphs: by id where it stands once on each side, and the rest by text."""
    head, tail = common_ends(old, new)
    olds, news = old[head : len(old) - tail], new[head : len(new) - tail]
    known = unique_pairs([id_ for id_, _ in news], [id_ for id_, _ in olds])
    middle = _match_changed([text for _, text in olds], [text for _, text in news], known)
    return _with_ends(middle, head, tail, len(old))


def match_equal(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[int | None]:
    """`Matching.same` for items that are either equal or unrelated."""
    pairing = _Pairing(len(old), len(new))
    _pair_equal(pairing, old, new)
    return pairing.source


def _with_ends(middle: Matching, head: int, tail: int, old_count: int) -> Matching:
    same = (o if o is None else o + head for o in middle.same)
    return Matching(
        [*range(head), *same, *range(old_count - tail, old_count)],
        [(n + head, o + head) for n, o in middle.kin],
    )


def _match_changed(old: Sequence[str], new: Sequence[str], known: Sequence[tuple[int, int]]) -> Matching:
    if not old or not new:
        return Matching([None] * len(new), [])
    if len(old) == len(new) == 1:
        return Matching([0], [])
    old_keys, new_keys = [squeeze(text) for text in old], [squeeze(text) for text in new]
    if not known and old_keys == new_keys:
        return Matching(list(range(len(new))), [])
    if not known and min(len(old), len(new)) == 1 and "".join(old_keys) == "".join(new_keys):
        return _match_redivided(old_keys, new_keys)
    pairing = _Pairing(len(old), len(new))
    for n, o in known:
        pairing.offer(n, o)
    _pair_equal(pairing, old_keys, new_keys)
    olds = [o for o, n in enumerate(pairing.heir) if n is None or old_keys[o] != new_keys[n]]
    news = [n for n, o in enumerate(pairing.source) if o is None or old_keys[o] != new_keys[n]]
    del old_keys, new_keys
    likeness = _Likeness(old, new, pairing)
    candidates = likeness.pair_alike(olds, news)
    pairing.pair_lone_gaps()
    return Matching(pairing.source, sorted(pair for pair in candidates if likeness.are_kin(*pair)))


def _match_redivided(old_keys: list[str], new_keys: list[str]) -> Matching:
    """A bare split or join, which is what a key press makes: sizes tell all."""
    sizes = {
        (n, o): min(len(new_key), len(old_key))
        for (n, new_key), (o, old_key) in product(enumerate(new_keys), enumerate(old_keys))
    }
    heir, source = max(sizes, key=sizes.__getitem__)
    same: list[int | None] = [None] * len(new_keys)
    same[heir] = source
    return Matching(same, [pair for pair, size in sizes.items() if size and pair != (heir, source)])


class _Pairing:
    """A one-to-one matching in the making."""

    __slots__ = ("heir", "source")

    def __init__(self, old_count: int, new_count: int) -> None:
        self.source: list[int | None] = [None] * new_count
        self.heir: list[int | None] = [None] * old_count

    def are_free(self, n: int, o: int) -> bool:
        inside = 0 <= n < len(self.source) and 0 <= o < len(self.heir)
        return inside and self.source[n] is None and self.heir[o] is None

    def offer(self, n: int, o: int) -> None:
        """Pair the two unless either is taken."""
        if self.source[n] is None and self.heir[o] is None:
            self.source[n], self.heir[o] = o, n

    def spread(self, belong_together: Callable[[int, int], bool]) -> None:
        """Pair the free neighbours of each pair, and theirs in turn: downwards, then upwards."""
        for step, order, edge in (
            (1, range(len(self.source)), -1),
            (-1, range(len(self.source) - 1, -1, -1), len(self.heir)),
        ):
            beside: int | None = edge
            for n in order:
                if beside is not None and self.are_free(n, o := beside + step) and belong_together(n, o):
                    self.offer(n, o)
                beside = self.source[n]

    def pair_lone_gaps(self) -> None:
        bounds = [-1, *self.source, len(self.heir)]
        for n, (above, below) in enumerate(zip(bounds, bounds[2:], strict=False)):
            if above is not None and below == above + 2:
                self.offer(n, above + 1)


def _pair_equal(pairing: _Pairing, old_keys: Sequence[Hashable], new_keys: Sequence[Hashable]) -> None:
    """Pair equal paragraphs: unique ones, repeated ones beside those, then the rest in order."""
    for n, o in unique_pairs(new_keys, old_keys):
        pairing.offer(n, o)
    pairing.spread(lambda n, o: new_keys[n] == old_keys[o])
    waiting: dict[Hashable, list[int]] = {}
    for o in reversed(_free(pairing.heir)):
        waiting.setdefault(old_keys[o], []).append(o)
    for n in _free(pairing.source):
        if twins := waiting.get(new_keys[n]):
            pairing.offer(n, twins.pop())


def _free(partners: list[int | None]) -> list[int]:
    return [index for index, partner in enumerate(partners) if partner is None]


def _places(partners: list[int | None], inverse: bool) -> list[int]:
    """For each paragraph, the nearest pair at or above it, named by the pair's old index."""
    marks = (p if p is None or not inverse else index for index, p in enumerate(partners))
    return list(accumulate(marks, lambda above, mark: above if mark is None else mark, initial=-1))[1:]


class _Phrases(dict[int, set[Phrase]]):
    """The phrases of each paragraph, worked out on demand and kept for a while."""

    def __init__(self, texts: Sequence[str]) -> None:
        self._texts = texts

    def __missing__(self, index: int) -> set[Phrase]:
        if len(self) >= _REMEMBERED:
            self.clear()
        self[index] = found = phrases(self._texts[index])
        return found


class _Likeness:
    """Compares the paragraphs that equality left unpaired."""

    def __init__(self, old: Sequence[str], new: Sequence[str], pairing: _Pairing) -> None:
        self._old, self._new, self._pairing = old, new, pairing
        self._old_phrases, self._new_phrases = _Phrases(old), _Phrases(new)
        self._old_places = _places(pairing.heir, inverse=True)
        self._new_places = _places(pairing.source, inverse=False)

    def pair_alike(self, olds: list[int], news: list[int]) -> list[tuple[int, int]]:
        """Pair the most alike first. Returns the pairs that were compared, among which any kin are."""
        pairing = self._pairing
        few = len(olds) * len(news) <= _ALL_PAIRS
        candidates = list(product(news, olds) if few else self._propose(olds, news))
        free = (pair for pair in candidates if pairing.are_free(*pair))
        for rank, _, n, o in sorted((-self._score(n, o), abs(n - o), n, o) for n, o in free):
            if rank:
                pairing.offer(n, o)
        if few:
            return candidates
        pairing.spread(lambda n, o: self._score(n, o) > 0)
        return list({*candidates, *self._beside_pairs(set(olds), news)})

    def are_kin(self, n: int, o: int) -> bool:
        """Whether `n` took from `o` a real share of what neither's own partner accounts for."""
        source, heir = self._pairing.source[n], self._pairing.heir[o]
        if source == o:
            return False
        new, old = self._new_phrases[n], self._old_phrases[o]
        kept = set() if heir is None else self._new_phrases[heir]
        had = set() if source is None else self._old_phrases[source]
        taken = (new & old) - kept - had
        if len(taken) < _CLAUSE_PHRASES and self._new_places[n] != self._old_places[o]:
            return False
        part = min(len(new) - len(new & kept), len(old) - len(old & had))
        return _is_most_of(taken, part) or _count_pairs(taken) >= max(_PASSAGE_PAIRS, part / 8)

    def _score(self, n: int, o: int) -> float:
        """How alike the two are, or 0 if too little to be one paragraph."""
        new, old = self._new_phrases[n], self._old_phrases[o]
        if not (shared := new & old):
            return 0
        likeness = 2 * len(shared) / (len(new) + len(old))
        if len(shared) >= _CLAUSE_PHRASES or self._new_places[n] == self._old_places[o]:
            return likeness if likeness >= _ALIKE or _is_most_of(shared, min(len(new), len(old))) else 0
        return likeness if likeness >= _CONTAINED else 0

    def _propose(self, olds: list[int], news: list[int]) -> Iterable[tuple[int, int]]:
        """Pairs that share uncommon word pairs: a bounded number for each word pair."""
        size = sum(len(self._old[o]) for o in olds) + sum(len(self._new[n]) for n in news)
        sample = None if size <= _WHOLE_INDEX_CHARS else _SAMPLED_PAIRS
        holders: dict[int, tuple[int, ...]] = {}
        for o in olds:
            for mark in _marks(self._old[o], sample):
                if len(held := holders.get(mark, ())) <= _COMMONPLACE:
                    holders[mark] = (*held, o)
        for n in news:
            votes: dict[int, int] = {}
            for mark in _marks(self._new[n], sample):
                if len(held := holders.get(mark, ())) <= _COMMONPLACE:
                    for o in held:
                        votes[o] = votes.get(o, 0) + 1
            enough = min(max(votes.values(), default=0), 3)
            yield from ((n, o) for o, count in votes.items() if count >= enough)

    def _beside_pairs(self, olds: set[int], news: list[int]) -> Iterable[tuple[int, int]]:
        """The unpaired neighbours of each edited pair: a short split-off half has no word pair to index."""
        source, heir = self._pairing.source, self._pairing.heir
        for n in news:
            if (o := source[n]) is not None and o in olds:
                for step in (-1, 1):
                    if 0 <= n + step < len(source) and source[n + step] is None:
                        yield n + step, o
                    if 0 <= o + step < len(heir) and heir[o + step] is None:
                        yield n, o + step


def _count_pairs(shared: set[Phrase]) -> int:
    return sum(isinstance(phrase, tuple) for phrase in shared)


def _is_most_of(shared: set[Phrase], total: int) -> bool:
    """A long paragraph holds most words of any short one by chance, so word pairs must be among them."""
    return len(shared) >= max(1, _CONTAINED * total) and _count_pairs(shared) >= (total + 1) // 4


def _marks(text: str, sample: int | None) -> set[int]:
    """Hashes of the word pairs; a sample takes the longest, which are the rarest."""
    pairs = list(map(" ".join, pairwise(plain_words(text))))
    if sample is not None:
        pairs = sorted(pairs, key=len)[-sample:]
    return set(map(hash, pairs))
