from types import SimpleNamespace

import pytest

from editor import Document
from editor.history.change_place import changed_range


def shown(monkeypatch, texts, gap_s):
    """The wordings, oldest first, after a paragraph has had these texts at this pace."""
    clock = SimpleNamespace(now_ns=10**18)
    monkeypatch.setattr("editor.text.clock.time", SimpleNamespace(time_ns=lambda: clock.now_ns))
    with Document.open(None, history=False) as doc:
        for text in texts:
            clock.now_ns += int(gap_s * 1e9)
            start, stop, added = changed_range(doc.text(), text)
            doc.edit((0, start), (0, stop), text[start : start + added])
            doc.commit()
        return [each.text for each in reversed(doc.wordings(0))]


@pytest.mark.parametrize(
    "texts",
    [
        ["The sea was calm.", "The sea was wild.", "The sea was grey."],
        ["The cat sat.", "The big cat sat.", "The big black cat sat."],
        ["It rained.", "It rained. We sailed.", "It rained. We sailed. Night fell."],
        ["End.", "One. End.", "One. Two. End.", "One. Two. Three. End."],
        ["alpha", "alpha beta", "alpha beta gamma"],
        ["The sea was calm", "The sea was wild", "The sea was grey."],
        ["Draft one", "Draft two", "The last draft of all."],
        ["We sailed far away at dawn.", "We sailed far at dawn.", "We sailed at dawn."],
    ],
)
def test_a_program_gets_every_wording_that_it_committed(monkeypatch, texts):
    assert shown(monkeypatch, texts, 0.001) == texts


@pytest.mark.parametrize("gap_s", [0.001, 3])
def test_a_sentence_that_breaks_off_is_folded_though_the_caret_jumped(monkeypatch, gap_s):
    texts = ["A sea was so", "The sea was so", "The sea was so very", "The sea was so very calm."]
    assert shown(monkeypatch, texts, gap_s) == texts[-1:]


def test_words_tried_by_hand_stay_and_the_holes_between_them_fold(monkeypatch):
    texts = [f"The sea was {word} that night." for word in ("calm", "", "wi", "wild", "", "grey")]
    assert shown(monkeypatch, texts, 4) == [texts[0], texts[3], texts[5]]


def test_what_stood_for_a_long_time_was_a_wording(monkeypatch):
    texts = ["The sea", "The sea was", "The sea was calm."]
    assert shown(monkeypatch, texts, 3600) == texts
