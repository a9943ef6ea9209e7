"""Searching all that was ever written. The log holds each paragraph whole, so it is its own index."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterator
from hashlib import blake2b
from itertools import groupby
from operator import itemgetter

from editor.buffer.forks import Forks
from editor.find.phrase import Phrase, phrase_for
from editor.find.sieve import Sieve, sieve_for
from editor.history.change_place import changed_range
from editor.history.versions import Versions
from editor.recall.entries import Marks
from editor.recall.passages import Passage, body_of, own_parts
from editor.rope.pieces import Piece
from editor.rope.text import Text
from editor.steps import Findings
from editor.store.edit_chains import EditChain
from editor.store.records import Version, part_length

_TICK_PIECES = 200
_CONTEXT_CHARS = 400
_REMEMBERED_CHARS = 1 << 20
_FAR = 1 << 62
_END = itemgetter(1)
_RECENT_FORMS = 4
_CLOSE_FORMS_TOLD = 2
_SHARE_ALIKE = 0.5
_SENTENCE_END = re.compile(r"[.!?…]\s|[。！？]")
Scan = Findings[Passage]
"""A search under way."""


def search(forks: Forks, words: str, present: Text | None, brief: bool) -> Scan:
    """Paragraphs that have held the words, newest first, once for each sentence that they held them in.

    States that were undone, or only passed through in mid-phrase, come after all that stood.
    A text that several versions wrote, as after joining git's history, is listed from the newest alone.
    If `brief`, each fork gives a much-revised sentence's newest forms, and then only those that are mostly
    other words.

    With `present`, only what that text no longer has. Yields None now and then so that the caller can
    breathe or give up. O(all that was written).
    """
    return Findings(_search(forks, phrase_for(words, forks.versions.markup), present, brief))


def _search(forks: Forks, phrase: Phrase, present: Text | None, brief: bool) -> Iterator[Passage | float]:
    marks, sieve, log = Marks(forks.labels), sieve_for(phrase), forks.versions.store.log
    # Most versions wrote one paragraph, but the first wrote about as many as there are now.
    piece_count = max((buffer.piece_count for buffer in forks.buffers.values()), default=0)
    expected = log.version_count() + piece_count * (2 if present else 1)
    count = 0

    def share() -> float:
        return count / max(expected, count + _TICK_PIECES)

    def sentences_in(piece: Piece) -> list[str]:
        return _sentences(phrase, piece.text) if sieve.passes(piece.text) else []

    still_there: Counter[int] = Counter()
    present_sentences: set[int] = set()
    for count, piece in enumerate(present.pieces() if present else ()):
        if (sentences := sentences_in(piece)) or count % _TICK_PIECES == 0:
            still_there[piece.id] += len(sentences)
            present_sentences.update(map(_fingerprint, sentences))
            yield share()
    teller = _Teller(forks.versions, marks, sentences_in, present_sentences, brief)
    lineage = _Lineage({*marks.heads, *marks.names})
    put_off: list[tuple[int, int, bool, bool]] = []
    for chain in log.skim(sieve.lines_passed):
        if chain is None:
            yield share()
            continue
        version, count = chain.first, count + len(chain.keys)
        is_mid_phrase, is_live = lineage.pass_over(chain)
        if version is None:
            continue
        for sifted in _sifted_pieces(forks.versions, version, sieve):
            if isinstance(sifted, int):
                count += sifted
                yield share()
                continue
            index, piece = sifted
            if is_mid_phrase and piece.id in teller.told:
                continue
            sentences = sentences_in(piece)
            if len(sentences) <= still_there[piece.id]:
                continue
            if is_mid_phrase or not is_live:
                put_off.append((version.key, index, is_mid_phrase, is_live))
            else:
                yield teller.tell(version, index, piece, sentences) or share()
        teller.pass_to_forebears(version)
    for (key, is_mid_phrase, is_live), places in groupby(put_off, itemgetter(0, 2, 3)):
        version, indexes = log.version(key), {place[1] for place in places}
        for sifted in _sifted_pieces(forks.versions, version, sieve):
            passage = None
            if not isinstance(sifted, int) and sifted[0] in indexes:
                index, piece = sifted
                if not (is_mid_phrase and piece.id in teller.told):
                    passage = teller.tell(version, index, piece, sentences_in(piece))
            yield passage._replace(is_undone=not is_live) if passage else share()


def _sifted_pieces(versions: Versions, version: Version, sieve: Sieve) -> Iterator[tuple[int, Piece] | int]:
    """`own_pieces`, but for chunks that cannot match. A number, now and then, says how many more are done."""
    runs = versions.store.runs
    for done, (index, part) in enumerate(own_parts(version), 1):
        if isinstance(part, Piece):
            yield index, part
            if done % _TICK_PIECES == 0:
                yield _TICK_PIECES
            continue
        if (text := runs.uncut_text(part)) is None or sieve.passes(text):
            yield from enumerate(runs.pieces(*part[:3]), index)
        yield part_length(part)


class _Lineage:
    """Follows the log from the newest version, to know what became of each."""

    def __init__(self, labelled: set[int]) -> None:
        self._live = labelled
        self._interrupted: set[int] = set()

    def pass_over(self, chain: EditChain) -> tuple[bool, bool]:
        """Whether its first version was only passed through in mid-phrase, and whether a label descends."""
        keys = chain.keys
        is_mid_phrase = chain.is_continued or keys.start in self._interrupted
        is_live = not self._live.isdisjoint(keys)
        self._interrupted.difference_update(keys)
        self._live.difference_update(keys)
        if chain.continues:
            self._interrupted.update(chain.parents)
        if is_live:
            self._live.update(chain.first.needs() if chain.first else chain.parents)
        return is_mid_phrase, is_live


class _Teller:
    """Remembers the sentences that have been listed, by paragraph, so that none is listed twice.

    Past `_REMEMBERED_CHARS` it notes only where a paragraph stood, to read it again on meeting another form.
    """

    def __init__(
        self,
        versions: Versions,
        marks: Marks,
        sentences_in: Callable[[Piece], list[str]],
        present_sentences: set[int],
        brief: bool,
    ) -> None:
        self._versions, self._marks, self._sentences_in = versions, marks, sentences_in
        self._present_sentences, self._brief = present_sentences, brief
        self.told: dict[int, list[str] | tuple[int, int]] = {}
        self._counts: Counter[tuple[int, int]] = Counter()
        self._writers: dict[int, int] = {}
        self._remembered_chars = 0

    def tell(self, version: Version, index: int, piece: Piece, sentences: list[str]) -> Passage | None:
        known = self._known(piece.id)
        news = [each for each in self._absent(sentences) if not _grew_into(each, known, self._brief)]
        is_worn = self._brief and self._counts[piece.id, version.fork_id] >= _CLOSE_FORMS_TOLD
        if not news or (is_worn and all(_resembles(sentence, known) for sentence in news)):
            return None
        if known or self._remembered_chars < _REMEMBERED_CHARS:
            known += news
            self._remembered_chars += sum(map(len, news))
        else:
            self.told[piece.id] = version.key, index
        if self._brief:
            self._counts[piece.id, version.fork_id] += 1
        fork, body = self._marks.fork_names.get(version.fork_id), body_of(piece.text)
        if self._writers.setdefault(_fingerprint(body), version.key) != version.key:
            return None
        forks, author = [fork] if fork else [], version.author or None
        return Passage(body, version.id, version.time_us / 1e6, forks, index, author=author)

    def pass_to_forebears(self, version: Version) -> None:
        for heir, forebear in version.kin:
            if heir in self.told:
                self.told[forebear] = [*dict.fromkeys([*self._known(forebear), *self._known(heir)])]
                self._counts[forebear, version.fork_id] += self._counts[heir, version.fork_id]

    def _known(self, paragraph_id: int) -> list[str]:
        known = self.told.setdefault(paragraph_id, [])
        if isinstance(known, tuple):
            piece = self._versions.text(known[0]).piece(known[1])
            known = self.told[paragraph_id] = self._absent(self._sentences_in(piece))
        return known

    def _absent(self, sentences: list[str]) -> list[str]:
        present = self._present_sentences
        return [each for each in dict.fromkeys(sentences) if not present or _fingerprint(each) not in present]


def _fingerprint(text: str) -> int:
    return int.from_bytes(blake2b(text.encode("utf-8", "surrogatepass"), digest_size=12).digest())


def _resembles(sentence: str, others: list[str]) -> bool:
    from rapidfuzz.distance import Indel

    words = sentence.split()
    return any(Indel.normalized_similarity(words, each.split()) >= _SHARE_ALIKE for each in others)


def _grew_into(sentence: str, later: list[str], anywhere: bool) -> bool:
    """Whether a later form is this one with something typed at its end, or if asked `anywhere` in it."""
    if any(each.startswith(sentence) for each in later):
        return True
    differing = (changed_range(sentence, each) for each in later[-_RECENT_FORMS:])
    return anywhere and any(start == stop for start, stop, _ in differing)


def _sentences(phrase: Phrase, text: str) -> list[str]:
    """The sentence around each match, with its spacing made plain."""
    found: list[str] = []
    ends: list[tuple[int, int]] = []
    latest = -1, -1
    for match in phrase.find_all(text):
        ends = ends or [(-1, -1), *(end.span() for end in _SENTENCE_END.finditer(text)), (_FAR, _FAR)]
        low, high = max(0, match.start - _CONTEXT_CHARS), min(len(text), match.stop + _CONTEXT_CHARS)
        before = ends[bisect_right(ends, match.start, key=_END) - 1]
        after = ends[bisect_left(ends, (match.stop - 1, 0))]
        start, stop = before[1] if before[0] >= low else low, min(after[1], high)
        found.append(found[-1] if (start, stop) == latest else " ".join(text[start:stop].split()))
        latest = start, stop
    return found
