"""Searching all that was ever written. The log holds each paragraph whole, so it is its own index."""

import re
from collections import Counter
from collections.abc import Iterator

from editor.buffer.forks import Forks
from editor.find.phrase import Phrase, phrase_for
from editor.history.change_place import changed_range
from editor.recall.entries import Marks
from editor.recall.passages import Passage, body_of, own_pieces
from editor.rope.pieces import Piece
from editor.rope.text import Text
from editor.steps import Findings
from editor.store.records import Version

_TICK_PIECES = 200
_CONTEXT_CHARS = 400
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
    marks = Marks(forks.labels)
    # Most versions wrote one paragraph, but the first wrote about as many as there are now.
    piece_count = max((buffer.piece_count for buffer in forks.buffers.values()), default=0)
    expected = sum(forks.versions.store.log.block_counts().values()) + piece_count * (2 if present else 1)
    count = 0
    still_there: Counter[int] = Counter()
    present_sentences: set[str] = set()
    for count, piece in enumerate(present.pieces() if present else ()):
        if count % _TICK_PIECES == 0:
            yield count / max(expected, count + _TICK_PIECES)
        if sentences := _sentences(phrase, piece.text):
            still_there[piece.id] += len(sentences)
            present_sentences.update(sentences)
    teller = _Teller(marks, present_sentences, brief)
    interrupted: set[int] = set()
    live = {*marks.heads, *marks.names}
    put_off: list[tuple[Version, int, Piece, list[str], bool, bool]] = []
    for version in forks.versions.store.log.newest_first():
        is_mid_phrase, is_live = version.key in interrupted, version.key in live
        interrupted.discard(version.key)
        live.discard(version.key)
        if version.continues:
            interrupted.update(version.parents)
        if is_live:
            live.update(version.needs())
        for index, piece in own_pieces(forks.versions, version):
            if (count := count + 1) % _TICK_PIECES == 0:
                yield count / max(expected, count + _TICK_PIECES)
            sentences = _sentences(phrase, piece.text)
            if len(sentences) <= still_there[piece.id] or (is_mid_phrase and piece.id in teller.told):
                continue
            if is_mid_phrase or not is_live:
                put_off.append((version, index, piece, sentences, is_mid_phrase, is_live))
            elif passage := teller.tell(version, index, piece, sentences):
                yield passage
        teller.pass_to_forebears(version)
    for done, (version, index, piece, sentences, is_mid_phrase, is_live) in enumerate(put_off, 1):
        if done % _TICK_PIECES == 0:
            yield count / max(expected, count + _TICK_PIECES)
        if is_mid_phrase and piece.id in teller.told:
            continue
        if passage := teller.tell(version, index, piece, sentences):
            yield passage._replace(is_undone=not is_live)


class _Teller:
    """Remembers the sentences that have been listed, by paragraph, so that none is listed twice."""

    def __init__(self, marks: Marks, present_sentences: set[str], brief: bool) -> None:
        self._marks, self._present_sentences, self._brief = marks, present_sentences, brief
        self.told: dict[int, list[str]] = {}
        self._counts: Counter[tuple[int, int]] = Counter()
        self._writers: dict[str, int] = {}

    def tell(self, version: Version, index: int, piece: Piece, sentences: list[str]) -> Passage | None:
        known = self.told.setdefault(piece.id, [])
        news = [
            sentence
            for sentence in sentences
            if sentence not in self._present_sentences and not _grew_into(sentence, known, self._brief)
        ]
        is_worn = self._brief and self._counts[piece.id, version.fork_id] >= _CLOSE_FORMS_TOLD
        if not news or (is_worn and all(_resembles(sentence, known) for sentence in news)):
            return None
        known += news
        self._counts[piece.id, version.fork_id] += 1
        fork, body = self._marks.fork_names.get(version.fork_id), body_of(piece.text)
        if self._writers.setdefault(body, version.key) != version.key:
            return None
        forks, author = [fork] if fork else [], version.author or None
        return Passage(body, version.id, version.time_us / 1e6, forks, index, author=author)

    def pass_to_forebears(self, version: Version) -> None:
        for heir, forebear in version.kin:
            if heir in self.told:
                self.told[forebear] = [*dict.fromkeys([*self.told.get(forebear, ()), *self.told[heir]])]
                self._counts[forebear, version.fork_id] += self._counts[heir, version.fork_id]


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
    found = []
    for match in phrase.find_all(text):
        low, high = max(0, match.start - _CONTEXT_CHARS), match.stop + _CONTEXT_CHARS
        start = max((end.end() for end in _SENTENCE_END.finditer(text, low, match.start)), default=low)
        end = _SENTENCE_END.search(text, match.stop - 1, high)
        found.append(" ".join(text[start : end.end() if end else high].split()))
    return found
