from contextlib import contextmanager

import pytest

from editor import BadRequest, Book, Document
from editor.shape import shape
from tests.books.helpers import CHAPTERS, change, on_disk, write
from tests.cli.helpers import ok, refused, run


@pytest.fixture
def laptop(tmp_path):
    """Opens the book's folder on another machine."""

    @contextmanager
    def opened():
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("PLAIT_HOME", str(tmp_path / "laptop-home"))
            (tmp_path / "laptop").mkdir(exist_ok=True)
            with Book.open(tmp_path / "laptop") as book:
                yield book

    return opened


@pytest.fixture
def bundle(book, folder, tmp_path):
    book.name("draft")
    book.fork("other")
    book.remove("2.md")
    book.move("10.md", 0)
    book.export_bundle(tmp_path / "book.plait")
    return tmp_path / "book.plait"


def test_a_book_goes_to_and_fro(book, folder, bundle, laptop):
    assert str(folder).encode() not in bundle.read_bytes()
    with laptop() as there:
        assert there.import_bundle(bundle).forks == ["main", "other"]
        assert (on_disk(there.folder), there.file_fork) == (on_disk(folder), "other")
        assert dict(there.texts("draft")) == CHAPTERS and there.import_bundle(bundle) == (0, [])
        change(there.folder, "1.md", "fog", "rain")
        there.switch("main")
        there.add("3.md", "Three.\n")
        change(there.folder, "1.md", "harbour", "bay")
        there.export_bundle(bundle)
    assert book.import_bundle(bundle).forks == ["main", "other"]
    assert "rain" in on_disk(folder)["1.md"] and [fork.name for fork in book.forks()] == ["main", "other"]
    with Document.open(folder / "1.md") as alone:
        assert "bay" in alone.text("main")
    book.switch("main")
    assert on_disk(folder) == on_disk(folder.parent / "laptop")


def test_work_on_both_sides_arrives_as_a_fork_that_merges(book, folder, bundle, laptop):
    with laptop() as there:
        there.import_bundle(bundle)
        change(there.folder, "1.md", "fog", "rain")
        there.export_bundle(bundle)
    change(folder, "1.md", "slept", "dozed")
    assert book.import_bundle(bundle).forks == ["other-2"] and "rain" not in book.text()
    book.merge("other-2")
    assert "rain" in book.text() and "dozed" in book.text()


@pytest.mark.parametrize(("edits", "fork"), [({}, "main"), ({"1.md": "Mine.\n", "9.md": "New.\n"}, "copy")])
def test_a_copy_of_the_files_takes_the_bundles_history(bundle, laptop, tmp_path, edits, fork):
    write(tmp_path / "laptop", CHAPTERS | edits)
    with laptop() as there:
        there.import_bundle(bundle)
        assert (on_disk(there.folder), there.file_fork) == (CHAPTERS | edits, fork)
        assert {each.name for each in there.forks()} == {"main", "other", fork}
        assert dict(there.texts("main")) == CHAPTERS
        there.switch("other")
        assert there.paths() == ["10.md", "1.md"]


def test_a_read_only_file_leaves_the_arrival_as_a_fork(book, folder, bundle, laptop):
    with laptop() as there:
        there.import_bundle(bundle)
        there.replace(there.preview_replace("fog", "rain"))
        there.export_bundle(bundle)
    (folder / "1.md").chmod(0o444)
    assert book.import_bundle(bundle).forks == ["other-2"] and "read-only" in book.poll()[-1]
    assert "rain" in book.text("other-2") and "rain" not in on_disk(folder)["1.md"]


@pytest.mark.parametrize("path", ["../outside.md", "/outside.md", ".git/hooks/x"])
def test_a_bundle_that_names_a_file_outside_the_book_is_refused(book, laptop, tmp_path, path):
    history = book._shelf.book
    wrong = history.present().with_members([history.present().members[0]._replace(path=path)])
    history.labels.set_name("wrong", history.add(wrong, (history.head,), "rename", 0))
    assert not shape.is_member_path(path)
    book.export_bundle(tmp_path / "book.plait")
    with laptop() as there, pytest.raises(BadRequest, match="cannot be a chapter"):
        there.import_bundle(tmp_path / "book.plait")


def test_on_the_command_line(folder, bundle, tmp_path):
    whole = bundle.read_bytes()
    for damaged in whole[:-1], whole[:200] + b"x" + whole[201:]:
        bundle.write_bytes(damaged)
        assert "damaged" in refused("import", tmp_path / "new", bundle) and not (tmp_path / "new").exists()
    assert run("export", folder, bundle).status == 0
    assert "into a folder" in refused("import", folder / "1.md", bundle)
    assert "not a book's bundle" in refused("export", folder, folder / "1.md")
    assert "main, other" in ok("import", tmp_path / "new", bundle)
    assert on_disk(tmp_path / "new") == on_disk(folder)
