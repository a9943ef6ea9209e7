"""Search skims the log, and finds what reading all of it would."""

import random

import pytest

from editor import Document
from editor.find.sieve import Sieve
from editor.recall import search
from editor.store import chunks
from editor.store.edit_chains import EditChain
from editor.store.log import Log
from tests.document.helpers import opened
from tests.repair.helpers import act_at_random

WORDS = ["sea ", "calm. ", "and ", "the ", "of ", "\n\n", "wh*al*e ", "Whale, ", "ки*т* ", "дом "]


def write_history(path, rng):
    with opened(path, "A whale.\n\nThe sea was calm.\n\nКит.\n\nMorning came.\n\n" * 3) as doc:
        for _ in range(30):
            act_at_random(doc, rng, WORDS)
            place = rng.randrange(doc.buffer.line_count), 0
            for word in rng.choices(WORDS, k=rng.randint(0, 4)):
                place = doc.buffer.edit(place, place, word)
                doc.buffer.seal()  # in mid-phrase
            doc.commit()


def all_results(path):
    with Document.open(path) as doc:
        return [
            [each for each in doc.scan(words, deleted=deleted, brief=brief) if each]
            for words in ("whale", "кит", "calm", "never")
            for deleted, brief in ((False, False), (True, False), (False, True))
        ]


@pytest.mark.parametrize("seed", range(4))
def test_skimming_and_forgetting_sentences_change_no_result(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 40)
    write_history(path := tmp_path / "book.md", random.Random(seed))
    with monkeypatch.context() as patch:
        patch.setattr(Log, "skim", lambda log, choose: map(EditChain.of, log.newest_first()))
        patch.setattr(Sieve, "passes", lambda sieve, text: True)
        expected = all_results(path)
    assert all(expected[:9:3])
    assert all_results(path) == expected
    monkeypatch.setattr(search, "_REMEMBERED_CHARS", 0)
    assert all_results(path) == expected
