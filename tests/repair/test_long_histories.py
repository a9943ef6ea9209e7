"""The short ways through a long history give what the long ways do, in little memory, and can be given up."""

import random
import shutil
import tracemalloc
from contextlib import closing

import pytest

from editor import BadRequest, Document, HistoryError
from editor.exchange.bundle import verified_bundle
from editor.repair.check.audit import Audit
from editor.repair.swap import find_history
from editor.rope.pieces import Piece, Span
from editor.rope.runs import Run
from editor.steps import finish
from editor.store import checkpoints, log, replay
from editor.store.blocks import Block
from editor.store.packing import decode_run, encode_page, pack, unpack
from editor.store.records import Change, Version, encode_version
from editor.store.store import Store
from editor.store.validation import Unsound
from editor.text.encodings import UTF8
from tests.document.helpers import opened, position_of, replace
from tests.repair.helpers import BOOK, act_at_random, execute, files_under, heads, records, texts, write_story

WORDS = ["se", "cret", "secret", " ", "x", "\n", "\n\n"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.md"


def type_at_random(doc, rng):
    """Bursts of versions in one place, as typing makes them."""
    for _ in range(12):
        act_at_random(doc, rng, WORDS)
        at = rng.choice([0, len(doc.text()), rng.randint(0, len(doc.text()))])
        for word in rng.choices(WORDS, [4, 4, 2, 4, 4, 1, 1], k=6):
            doc.edit(position_of(doc.text(), at), position_of(doc.text(), at), word)
            doc.commit()
            at += len(word) * rng.randint(0, 1)


def linear(texts_and_places):
    """Versions that each put one piece in place of another, after a first of three paragraphs."""
    changes = [Change(0, 0, [Piece(index + 1, "a\n\n", True) for index in range(3)])]
    changes += [Change(at, at + 1, [Piece(at + 1, text, opens)]) for text, opens, at in texts_and_places]
    return [
        Version(key, (key - 1,) if key > 64 else (), key, key, "edit", 1, UTF8, [change])
        for key, change in enumerate(changes, 64)
    ]


@pytest.mark.parametrize("seed", range(2))
def test_forgetting_gives_the_same_records_without_the_short_way(path, plait_home, monkeypatch, seed):
    with opened(path, BOOK) as doc:
        type_at_random(doc, random.Random(seed))
        doc.save()
    text, home = path.read_bytes(), shutil.copytree(plait_home, plait_home.with_name("before"))

    def after_forgetting(unwanted):
        shutil.rmtree(plait_home)
        shutil.copytree(home, plait_home)
        path.write_bytes(text)
        count = Document.forget(path, unwanted).version_count
        with Document.open(path) as doc:
            return count, [*map(encode_version, records(doc))]

    strings = "secret", "x\n\nse"
    quick = [*map(after_forgetting, strings)]
    monkeypatch.setattr(Version, "sole_piece", lambda _: None)
    assert quick == [*map(after_forgetting, strings)] and quick[0][0]


def test_seams_are_judged_the_same_without_the_short_way(monkeypatch):
    rng, wordings = random.Random(0), ["a", "a\n", "a\r", "\na\n", "\na", "b\n\n"]
    stories = [
        linear((rng.choice(wordings), rng.random() < 0.5, at) for at in (0, 0, 0, 2, 2, 2, 1, 1, 1, 1))
        for _ in range(60)
    ]

    def verdicts():
        for versions in stories:
            history = replay.Replay()
            assert not history.admit_all([Block.of(1, versions)], {})
            yield from map(history.has_sound_seams, versions)

    quick = [*verdicts()]
    monkeypatch.setattr(Version, "sole_piece", lambda _: None)
    assert quick == [*verdicts()] and {*quick} == {True, False}


def test_a_block_is_read_the_same_whole_as_line_by_line():
    rng, versions = random.Random(0), linear([('é\\"\n', True, 1)] * 3)[1:]
    lines = [encode_version(each._replace(order=10**15, time_us=10**15, author="A")) for each in versions]
    pieces = [b"", b"0", b"9" * 17, b'"', b"\\", b"]", b",", b" ", b"\xff", b"\t", b"false", b'",true],[1,"']
    outcomes = set()

    def outcome(read):
        try:
            return read(Block(1, b"\n".join(forged)))
        except Unsound as fault:
            return str(fault)

    for _ in range(3000):
        forged, slot, at = list(lines), rng.randrange(3), rng.randrange(len(lines[0]))
        forged[slot] = lines[slot][:at] + rng.choice(pieces) + lines[slot][at + rng.choice([0, 1, 4, 8]) :]
        whole = outcome(Block.versions)
        assert whole == outcome(lambda block: [block[slot] for slot in range(3)])
        outcomes.add(type(whole))
    assert outcomes == {str, list}


def test_every_wrong_span_in_a_checkpoint_is_found(path, monkeypatch):
    monkeypatch.setattr(checkpoints, "MAX_TAIL", 6)
    monkeypatch.setattr(checkpoints, "PAGE_SPANS", 8)
    with opened(path, "".join(f"Paragraph {number}.\n\n" for number in range(24))) as doc:
        for number in range(23, 0, -2):
            replace(doc, f"Paragraph {number}.", f"Part {number}.")
    database, heights = find_history(path), set()
    for key, packed in execute(path, "SELECT key, data FROM pages"):
        page = decode_run(key, unpack(packed))
        heights.add(page.height)
        *rest, (below, start, stop, (pieces, paragraphs, line_ends, size)) = page.parts
        for parts in (
            rest,
            [page.parts[-1], *rest] if rest else [],
            [*rest, Span(below, start + 1, stop + 1, (pieces, paragraphs, line_ends, size))],
            [*rest, Span(below, start, stop, (pieces, paragraphs, line_ends + 1, size))],
            [*rest, Span(below, start, stop, (pieces, paragraphs - 1, line_ends, size))],
        ):
            forged = pack(key, encode_page(Run(parts, page.height)))
            execute(path, "UPDATE pages SET data = ? WHERE key = ?", (forged, key))
            with closing(Audit(database)) as audit:
                finish(audit.run())
            assert "checkpoints disagree" in audit.problems[0]
        execute(path, "UPDATE pages SET data = ? WHERE key = ?", (packed, key))
    assert heights == {1, 2} and Document.check(path).is_sound


def test_many_versions_are_imported_without_being_held(path, tmp_path, monkeypatch):
    monkeypatch.setattr(verified_bundle, "MANY_VERSIONS", 1)
    monkeypatch.setattr(replay, "_UNBURDEN_EVERY", 10)
    monkeypatch.setattr(checkpoints, "MAX_TAIL", 6)
    monkeypatch.setattr(checkpoints, "PAGE_SPANS", 4)
    rng, bundle, there = random.Random(0), tmp_path / "bundle", tmp_path / "there.md"
    with opened(path, BOOK) as doc:
        for _ in range(2):
            type_at_random(doc, rng)
            doc.save()
            doc.export_bundle(bundle)
            with Document.open(there) as other:
                other.import_bundle(bundle)
                assert not other._versions.store.log.loans
            bundle.unlink()
            assert Document.check(there).is_sound
            with Document.open(there) as other:
                assert texts(other) == texts(doc) and heads(other) == heads(doc)


def test_a_bundle_that_changes_after_it_was_verified_is_not_taken(path, tmp_path):
    write_story(path, 3)
    with Document.open(path) as doc:
        doc.export_bundle(bundle := tmp_path / "bundle")
    verified = Document.require_importable(tmp_path / "there.md", bundle)
    with open(bundle, "r+b") as file:
        file.write(bytes(bundle.stat().st_size))
    with Document.open(tmp_path / "there.md") as doc:
        with pytest.raises((BadRequest, HistoryError), match="bundle changed"):
            doc.import_bundle(verified)
        assert len(records(doc)) == 1


class GivenUp(BaseException):
    pass


@pytest.mark.parametrize("work", ["check", "repair", "forget", "export", "import"])
def test_work_that_is_given_up_at_any_step_leaves_all_as_it_was(path, tmp_path, plait_home, work):
    write_story(path, 70)
    bundle, there = tmp_path / "bundle", tmp_path / "there.md"
    with Document.open(path) as doc:
        doc.export_bundle(bundle)
    opened(there, "Another text.\n").close()
    if work == "repair":
        execute(path, "DELETE FROM mentions")

    def do(progress):
        if work in ("export", "import"):
            with Document.open(path if work == "export" else there) as doc:
                if work == "export":
                    return doc.export_bundle(tmp_path / "second", progress=progress)
                return doc.import_bundle(bundle, progress=progress)
        if work == "forget":
            return Document.forget(path, "69 words", progress=progress)
        return Document.check(path, progress=progress)

    def state():
        tables = "blocks", "chunks", "forks", "names", "saves", "facts", "pages", "mentions"
        rows = [execute(each, f"SELECT * FROM {table}") for each in (path, there) for table in tables]
        return rows, path.read_bytes(), there.read_bytes(), {*files_under(tmp_path), *files_under(plait_home)}

    before, shares = state(), []
    for step in range(100):

        def tell(share, step=step):
            shares.append(share)
            if len(shares) > step:
                raise GivenUp

        shares.clear()
        try:
            do(tell)
            break
        except GivenUp:
            assert state() == before
    assert 2 < len(shares) == step and all(0 <= each <= 1 for each in shares)
    assert work == "repair" or shares == sorted(shares)


def test_memory_does_not_follow_the_size_of_the_log(path, tmp_path, monkeypatch):
    monkeypatch.setattr(log, "_CACHE_BYTES", 1 << 16)
    monkeypatch.setattr(replay, "_UNBURDEN_EVERY", 10)
    monkeypatch.setattr(verified_bundle, "MANY_VERSIONS", 1)
    opened(path, BOOK).close()
    with closing(Store(find_history(path))) as store:
        version = store.log.version(store.labels.forks["main"].head)
        for number in range(400):
            change = Change(0, 1, [Piece(1, f"{number} {'long ' * 3000}\n\n", True)])
            version = version._replace(
                key=store.log.next_key(), parents=(version.key,), order=version.order + 1, changes=[change]
            )
            store.log.append(version)
            store.checkpoints.note(version)
        store.flush()
    tracemalloc.start()
    try:
        assert Document.check(path).sound_versions == 401
        with Document.open(path) as doc, Document.open(tmp_path / "there.md") as other:
            doc.export_bundle(tmp_path / "bundle")
            assert other.import_bundle(tmp_path / "bundle").version_count == 401
        assert Document.forget(path, "399").version_count == 1
        peak_bytes = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak_bytes < 4 * 10**6  # the log is 6 MB
