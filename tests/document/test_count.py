"""Counts, which are remembered by stored stretch, against counting the whole text afresh."""

import random

from editor.history import markup_index
from editor.text.lines import position_after
from tests.cli.helpers import ok
from tests.document.helpers import opened
from tests.markup.helpers import count

PARTS = ["word ", "two words ", "\n", "\n\n", "\n\n", "<!--", "-->", "- ", "*", "雨", "```", "# "]


def test_counts_follow_edits_undo_and_reopening(tmp_path, monkeypatch):
    monkeypatch.setattr("editor.store.chunks.CHUNK_BYTES", 400)
    monkeypatch.setattr(markup_index, "SLICE_S", 0)
    chance = random.Random(4)
    with opened(tmp_path / "a.md", "".join(chance.choices(PARTS, k=400))) as doc:
        for _ in range(200):
            text = doc.text()
            start = chance.randrange(len(text))
            ends = [position_after((0, 0), text[:at]) for at in (start, start + chance.randrange(9))]
            doc.edit(*ends, "".join(chance.choices(PARTS, k=3)))
            chance.choice([doc.commit, doc.undo, doc.text, doc.text, doc.text])()
            assert doc.count() == count(doc.text(), "markdown")
            while (selected := doc.buffer.words_between((0, 0), doc.buffer.end)) is None:
                pass
            assert selected == doc.count()
        assert doc.count(at="~3") == count(doc.text(at="~3"), "markdown")


def test_the_count_follows_the_name_of_the_file(tmp_path):
    with opened(tmp_path / "a.txt", "Rain <!-- soft --> fell.\n") as doc:
        assert doc.count() == 3
        doc.save_as(tmp_path / "a.md")
        assert (doc.count(), doc.syntax) == (2, "markdown")


def test_the_command_starts_no_history_and_reads_one_that_there_is(tmp_path, plait_home):
    (path := tmp_path / "a.md").write_text("# Dawn\n\n" + "word " * 1200)
    assert ok("count", path).split()[0] == "1201"
    assert not list(plait_home.rglob("*.db"))
    ok("snapshot", path, "--name", "long")
    path.write_text("Rain.")
    assert [ok("count", path).split()[0], ok("count", path, "--at", "long").split()[0]] == ["1", "1201"]
