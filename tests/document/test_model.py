"""Random histories against plain strings, with limits shrunk so that small texts reach every path."""

import random
import re

import pytest

from editor import Document
from editor.history import versions
from editor.rope import pieces
from editor.store import checkpoints, chunks
from editor.text.lines import offset_of_line
from tests.document.helpers import assert_reads_as, lines_of, opened, position_of

WORDS = "sea whale ship harpoon é 日本 rope mast wind sail deck oar".split()  # noqa: SIM905


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 96)
    monkeypatch.setattr(pieces, "PIECE_CHARS", 80)
    monkeypatch.setattr(checkpoints, "MAX_TAIL", 6)
    monkeypatch.setattr(checkpoints, "PAGE_SPANS", 8)
    monkeypatch.setattr(versions, "MAX_VERTICES", 2000)


def prose(rng, tokens, ends):
    def token():
        roll = rng.random()
        end = rng.choice(ends)
        return rng.choice(WORDS) + (
            end * 2 if roll < 0.08 else end if roll < 0.16 else f"{end} {end}" if roll < 0.18 else " "
        )

    return "".join(token() for _ in range(tokens))


def random_edit(rng, doc, text, ends):
    def boundary(offset):
        return offset + (text[offset - 1 : offset + 1] == "\r\n")

    start = boundary(rng.randint(0, len(text)))
    stop = boundary(min(len(text), start + rng.choice([0, 0, 1, 2, 5, 30, 200])))
    new = rng.choice(["", "x", " ", *ends, prose(rng, rng.choice([1, 3, 40]), ends)])
    if rng.random() < 0.3:
        assert doc.buffer.between(position_of(text, start), position_of(text, stop)) == text[start:stop]
    doc.edit(position_of(text, start), position_of(text, stop), new)
    return text[:start] + new + text[stop:]


def random_lines(rng, text):
    return tuple(sorted(rng.randint(0, len(lines_of(text))) for _ in range(2)))


def words_of_lines(text, start, stop):
    return text[offset_of_line(text, start) : offset_of_line(text, stop)].split()


@pytest.mark.parametrize("seed", range(12))
def test_every_version_equals_the_model_before_and_after_reopening(tmp_path, seed):
    rng = random.Random(seed)
    ends = [["\n"], ["\r\n"], ["\r"], ["\n", "\r\n", "\r"]][seed % 4]
    path = tmp_path / "book.txt"
    text = prose(rng, rng.choice([0, 50, 600]), ends)
    doc = opened(path, text)
    texts = {doc.commit(): text}
    for step in range(120):
        roll = rng.random()
        if roll < 0.6:
            for _ in range(rng.choice([1, 1, 2, 6])):
                text = random_edit(rng, doc, text, ends)
                start = rng.randrange(len(lines_of(text)))
                assert doc.lines(start, start + 5) == lines_of(text)[start : start + 5]
            assert doc.buffer.line_count == len(lines_of(text))
        elif roll < 0.72:
            rev = rng.choice(list(texts))
            taken, onto = random_lines(rng, texts[rev]), random_lines(rng, text)
            if words := words_of_lines(texts[rev], *taken):
                preview = doc.preview_splice(rev, taken, onto).text()
                doc.splice(rev, taken, onto)
                around = words_of_lines(text, 0, onto[0]), words_of_lines(text, onto[1], 10**9)
                text = doc.text()
                assert (text, text.split()) == (preview, around[0] + words + around[1])
        elif roll < 0.77:
            top, seam, bottom = sorted(rng.randint(0, len(lines_of(text))) for _ in range(3))
            parts = [
                words_of_lines(text, *each)
                for each in ((0, top), (seam, bottom), (top, seam), (bottom, 10**9))
            ]
            doc.buffer.move_lines(seam, bottom, top)
            text = doc.text()
            assert text.split() == [word for part in parts for word in part]
        elif roll < 0.83:
            doc.undo() if rng.random() < 0.7 else doc.redo()
            text = texts[doc.commit()]
        elif roll < 0.87:
            text = texts[rev := rng.choice(list(texts))]
            doc.fork(f"fork{step}", at=rev)
        elif roll < 0.9:
            text = texts[rev := rng.choice(list(texts))]
            doc.restore(rev)
        else:
            doc.save()
            doc.close()
            assert path.read_bytes() == text.encode()
            if roll < 0.95:
                cut = rng.randint(0, len(text))
                text = text[cut:] + prose(rng, 5, ends) + text[:cut]
                path.write_bytes(text.encode())
            doc = Document.open(path)
        assert texts.setdefault(doc.commit(), text) == text
        assert_reads_as(doc.buffer, text)
    doc.close()
    with Document.open(path) as doc:
        assert doc.history_error is None
        for rev in rng.sample(list(texts), len(texts)):
            assert_reads_as(doc.view(rev), texts[rev])


@pytest.mark.parametrize("seed", range(8))
def test_texts_of_little_but_white_space_stay_exact(tmp_path, seed):
    rng = random.Random(seed)

    def noise(length):
        return "".join(rng.choice(["\n", "\r", " ", "é"]) * rng.choice([1, 1, 2, 120]) for _ in range(length))

    text = noise(30)
    with opened(tmp_path / "noise.txt", text) as doc:
        for _ in range(80):
            assert_reads_as(doc.buffer, text, paragraphs=False)
            start = rng.randint(0, len(text))
            stop = min(len(text), start + rng.choice([0, 1, 150]))
            if "\r\n" not in (text[start - 1 : start + 1], text[stop - 1 : stop + 1]):
                new = noise(rng.randint(0, 3))
                caret = doc.edit(position_of(text, start), position_of(text, stop), new)
                text = text[:start] + new + text[stop:]
                assert caret <= doc.buffer.end
                assert caret[1] <= len(doc.buffer.line(caret[0]))


def test_the_word_count_follows_pending_edits_and_undo(tmp_path):
    rng = random.Random(1)
    text = "".join(f"paragraph number {number}\n\n" for number in range(300))
    with opened(tmp_path / "count.txt", text) as doc:
        for step in range(60):
            line = rng.randrange(300) * 2
            doc.edit((line, 0), (line, 0), "one more ")
            if step % 3 == 0:
                doc.commit() if step % 2 else doc.undo()
            while (words := doc.buffer.word_count()) is None:
                pass
            assert words == sum(len(line.split()) for line in doc.buffer.iter_lines())


@pytest.mark.parametrize("stray_bytes", range(1, 8))
def test_a_chunk_with_stray_bytes_is_never_mistaken_for_a_part_of_itself(tmp_path, stray_bytes):
    path = tmp_path / "stray.txt"
    first = b"\xff" * stray_bytes + b"\n\n"
    path.write_bytes(first + b"abcdef")
    with Document.open(path, encoding="utf-8") as doc:
        doc.edit((2, 0), (2, 6), "x")
    with Document.open(path) as doc:
        doc.save()
    assert path.read_bytes() == first + b"x"


def test_typing_goes_on_rightly_after_a_cr_and_an_lf_have_become_one_line_end(tmp_path):
    with opened(tmp_path / "mixed.txt", "one\rtwo\nthree") as doc:
        doc.edit((1, 0), (1, 3), "")
        doc.edit((1, 0), (1, 0), "X")
        assert_reads_as(doc.buffer, "one\r\nXthree")


@pytest.mark.parametrize("seed", range(8))
def test_very_many_replacements_equal_the_model(tmp_path, seed):
    rng = random.Random(seed)
    ends = [["\n"], ["\r\n"]][seed % 2]
    text = prose(rng, 2000, ends)
    new = rng.choice(["", "kraken", f"a{ends[0] * 2}b"])
    places = [match.span() for match in re.finditer("whale", text)]
    with opened(tmp_path / "many.txt", text) as doc:
        doc.buffer.replace_many((position_of(text, a), position_of(text, b), new) for a, b in places)
        assert_reads_as(doc.buffer, text.replace("whale", new))
        doc.undo()
        assert doc.text() == text
