import os
import threading
from itertools import islice

import pytest

from editor import BadRequest, Book, Document, FileChanged
from editor.steps import finish
from editor.types import Filter
from tests.books.helpers import CHAPTERS, change, on_disk, retype, write


def test_opening_lists_the_chapters_and_opens_none(folder, plait_home):
    with Book.open(folder) as book:
        assert [(each.path, each.words) for each in book.chapters()] == [(path, None) for path in CHAPTERS]
        assert not list((plait_home / "documents").glob("*.db"))
        assert book.document("2.md").text() == CHAPTERS["2.md"]
        assert len(list((plait_home / "documents").glob("*.db"))) == 1
        assert [each.title for each in book.measure()] == ["One", "Two", "Ten"]
    with Book.open(folder) as book:
        assert [(each.title, each.words) for each in book.chapters()] == [
            ("One", 17),
            ("Two", 16),
            ("Ten", 17),
        ]
        assert book.text() == "\n".join(CHAPTERS.values())
    assert on_disk(folder) == CHAPTERS


def test_another_ending_is_forked_spliced_merged_and_found_again(folder):
    with Book.open(folder) as book:
        last = book.document("10.md", keep=True)
        book.fork("dark")
        assert last.buffer.fork == "dark"
        retype(last, "came home again", "drowned")
        retype(book.document("2.md"), "sang", "wept")
        book.save()
        book.add("11.md", "# Eleven\n\nOnly the cook was ever found.\n")
        dark = on_disk(folder)

        book.switch("main")
        assert on_disk(folder) == CHAPTERS and last.text() == CHAPTERS["10.md"]
        change(folder, "1.md", "early", "late")
        book.splice("2.md", (4, 5), "2.md", "dark", (4, 5))
        assert book.unsaved() == ["2.md"]
        book.save()
        assert [(each.path, each.kinds) for each in book.compare("dark")] == [
            ("1.md", ("edited",)),
            ("10.md", ("edited",)),
            ("11.md", ("removed",)),
        ]
        book.merge("dark")
        assert on_disk(folder) == dark | {"1.md": CHAPTERS["1.md"].replace("early", "late")}
        assert last.is_saved() and "drowned" in last.text()
    with Book.open(folder) as book:
        rows = [row for row in book.timeline() if row]
        assert (rows[0].entry.kind, rows[-1].entry.kind) == ("merge", "start")
        assert {each.path: each.kinds for each in book.changes(rows[0])}["11.md"] == ("added",)
        assert [fork.name for fork in book.forks()] == ["main", "dark"]


def test_unsaved_work_stays_on_its_fork(book, folder):
    book.fork("other", switch=False)
    retype(book.document("1.md"), "fog", "rain")
    book.switch("other")
    assert on_disk(folder) == CHAPTERS and not book.unsaved()
    book.switch("main")
    assert "rain" in on_disk(folder)["1.md"]


def test_each_change_of_shape_is_one_step_that_undo_takes_back(book, folder):
    states = [on_disk(folder)]
    for step, paths in [
        (lambda: book.add("3.md", "Three.\n"), ["1.md", "2.md", "3.md", "10.md"]),
        (lambda: book.split("1.md", 4, "1b.md"), ["1.md", "1b.md", "2.md", "3.md", "10.md"]),
        (lambda: book.join("2.md", "3.md"), ["1.md", "1b.md", "2.md", "10.md"]),
        (lambda: book.rename("10.md", "end/last.md"), ["1.md", "1b.md", "2.md", "end/last.md"]),
        (lambda: book.remove("1.md"), ["1b.md", "2.md", "end/last.md"]),
        (lambda: book.move("2.md", 0), ["2.md", "1b.md", "end/last.md"]),
        (lambda: book.exclude("1b.md"), ["2.md", "end/last.md"]),
    ]:
        version = step()
        assert book.paths() == paths and book.commit() == version
        states.append(on_disk(folder))
    assert ["plait.toml" in state for state in states] == [False] * 6 + [True] * 2
    assert states[-1]["1b.md"] == "Nobody on the quay had slept that night.\n"
    assert states[-1]["2.md"] == CHAPTERS["2.md"] + "\nThree.\n"
    for state in reversed(states[:-1]):
        assert book.undo() and on_disk(folder) == state
    assert not book.undo() and not (folder / "end").exists()
    for state in states[1:]:
        assert book.redo() and on_disk(folder) == state
    assert not book.redo()


def test_an_open_chapter_follows_its_new_name_and_closes_when_removed(book, folder):
    document = book.document("1.md", keep=True)
    (folder / "1.md").chmod(0o640)
    book.rename("1.md", "0.md")
    assert document.path == folder / "0.md" and not document.poll()
    assert (folder / "0.md").stat().st_mode & 0o777 == 0o640
    retype(document, "fog", "unsaved rain")
    book.remove("0.md")
    assert not book.holds(document)
    assert [each.path for each in book.search("unsaved rain")] == ["0.md"]
    with book.reader("0.md") as reader:
        assert "unsaved rain" in reader.text() and len(list(reader.log())) == 2


@pytest.mark.parametrize("path", ["../out.md", "/abs.md", ".git/config", "plait.toml", "", "2.md", "a\nb.md"])
def test_a_bad_name_is_refused(book, folder, path):
    for request in (
        lambda: book.add(path, "x"),
        lambda: book.rename("1.md", path),
        lambda: book.split("1.md", 2, path),
    ):
        with pytest.raises(BadRequest):
            request()
    assert on_disk(folder) == CHAPTERS


def test_replace_is_previewed_and_is_one_step(book, folder):
    preview = book.preview_replace("the", "THAT")
    assert [(each.path, len(each.replacements)) for each in preview] == [
        ("1.md", 3),
        ("2.md", 2),
        ("10.md", 2),
    ]
    assert on_disk(folder) == CHAPTERS
    assert book.replace(preview) == 7
    assert sum(text.count("THAT") for text in on_disk(folder).values()) == 7
    with pytest.raises(BadRequest, match="changed since the preview"):
        book.replace(preview)
    book.undo()
    assert on_disk(folder) == CHAPTERS


def test_restore_brings_back_chapters_and_text(book, folder):
    book.name("draft")
    book.remove("2.md")
    book.add("3.md", "New.\n")
    change(folder, "1.md", "fog", "rain")
    book.restore("draft")
    assert on_disk(folder) == CHAPTERS
    assert book.text("~1").count("rain") == 1


def test_search_covers_every_chapter_and_moving_is_not_deleting(book, folder):
    book.move_lines("1.md", (4, 5), "2.md", 2)
    (folder / "10.md").unlink()
    assert [each.path for each in book.search("island", deleted=True)] == ["10.md"]
    assert not book.search("quay", deleted=True)
    book.splice("1.md", (2, 2), "10.md", "~1", (2, 4))
    assert "island" in book.document("1.md").text()


@pytest.mark.parametrize("how", ["move_lines", "split", "join", "cut and paste", "reworded on the way"])
def test_a_paragraph_keeps_its_wordings_in_another_chapter(book, folder, how):
    change(folder, "1.md", "slept", "rested")
    book.commit()
    moved, path = "Nobody on the quay had rested that night.\n", "2.md"
    if how == "move_lines":
        book.move_lines("1.md", (4, 5), path, 2)
    elif how == "split":
        book.split("1.md", 4, path := "1b.md")
    elif how == "join":
        book.join(path, "1.md")
    else:
        change(folder, "1.md", moved, "")
        change(
            folder,
            path,
            "# Two\n\n",
            f"# Two\n\n{moved if how == 'cut and paste' else 'Not one ' + moved[7:]}\n",
        )
    book.commit()
    change(folder, path, "rested", "dozed")
    line = next(at for at, text in enumerate(on_disk(folder)[path].split("\n")) if "dozed" in text)
    found = [(each.path, each.passage.text.split()[-3]) for each in book.wordings(path, line)]
    assert found[0] == (path, "dozed") and found[-1] == ("1.md", "slept")


def test_any_id_in_the_log_is_a_rev(folder):
    with Document.open(folder / "1.md") as alone:
        first = alone.name("before")
        retype(alone, "fog", "rain")
        alone.save()
    with Book.open(folder) as book:
        assert book.text(first) == book.text(first[:8]) == book.text("before") == "\n".join(CHAPTERS.values())
        book.remove("2.md")
        for path, entry in book.log():
            assert book.resolve(entry.id) == entry.id
            assert path is None or path in dict(book.texts(entry.id))
        book.fork("old", at=first)
    assert on_disk(folder) == CHAPTERS


def test_open_files_and_threads_are_bounded(tmp_path, monkeypatch):
    monkeypatch.setattr("editor.books.shelf.MOST_OPEN", 2)

    def load():
        return len(os.listdir("/dev/fd")), threading.active_count()

    folder = write(
        tmp_path / "long", {f"{number}.md": f"Chapter {number} was here.\n" for number in range(10)}
    )
    before, loads = load(), []
    with Book.open(folder) as book:
        book.commit(progress=lambda _: loads.append(load()))
        book.replace(book.preview_replace("here", "there"))
        book.search("here", progress=lambda _: loads.append(load()))
        for path in book.paths():
            book.document(path).edit((0, 0), (0, 0), "A ")
            loads.append(load())
        assert len(book.unsaved()) == 10
    assert max(files for files, _ in loads) - before[0] < 55
    assert max(threads for _, threads in loads) - before[1] < 6
    assert all(now <= then for now, then in zip(load(), before, strict=True))


def test_an_outside_edit_that_met_unsaved_work_is_not_written_over(book, folder):
    book.fork("other", switch=False)
    retype(book.document("1.md"), "fog", "rain")
    change(folder, "1.md", "fog", "hail")
    with pytest.raises(FileChanged):
        book.switch("other")
    assert "hail" in on_disk(folder)["1.md"] and "rain" in book.text()


def test_odd_files_come_through_every_change_exactly(tmp_path):
    originals = {
        "1 é.txt": "Café au lait, très chaud.\r\n\r\nDeuxième étage, s'il vous plaît.".encode("cp1252"),
        "2.md": "\ufeffWide words.\n\nMore of them.\n".encode("utf-16-le"),
        "3.md": b"",
        "4.md": b"long " * 9000 + b"\nsecond line\n\n\n",
        os.fsdecode(b"5\xff.md"): b"Old Mac.\r\rLines.\r",
    }
    folder = write(tmp_path / "odd", originals)
    with Book.open(folder) as book:
        book.fork("other")
        for path, line in ("1 é.txt", 2), ("2.md", 1), ("4.md", 1):
            book.split(path, line, second := f"{path[0]}z{path[1:]}")
            assert book.view(path).text() + book.view(second).text() == book.view(path, "main").text()
        book.join("3.md", "4z.md")
        book.remove(book.paths()[-1])
        book.export_bundle(tmp_path / "odd.plait")
        book.switch("main")
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == originals
    assert all(each.report.is_sound for each in Book.check(folder))


def test_a_replacement_that_is_given_up_at_any_step_changes_nothing(book, folder):
    previewed, before, shares = book.preview_replace("the", "a"), book.commit(), []
    for taken in range(1, 7):
        steps = book.steps.replace(previewed)
        assert len(list(islice(steps, taken))) == taken
        steps.close()
        assert on_disk(folder) == CHAPTERS and book.commit() == before and not book.unsaved()
    with book.steps.watched(shares.append):
        assert finish(book.steps.replace(previewed), shares.append) == 7
    assert len(shares) == 12 and shares == sorted(shares) and shares[-1] > 0.9


def test_the_timeline_is_filtered_by_the_words_that_were_written(book, folder):
    versions = []
    for path, old, new in ("1.md", "early fog", "grey mist"), ("2.md", "badly", "like a lark"):
        change(folder, path, old, new)
        versions.append(book.commit())

    def found(words):
        return [row.entry.id for row in book.timeline(Filter(text=words, unfolded=True)) if row]

    assert (found("grey mist"), found("a lark"), found("albatross")) == (versions[:1], versions[1:], [])
    assert found("island rose") == [book.resolve("main~2")]
