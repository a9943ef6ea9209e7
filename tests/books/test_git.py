import subprocess

import pytest

from editor import BadRequest, Book
from tests.books.helpers import CHAPTERS, change, on_disk, write


@pytest.fixture(autouse=True)
def plain_git(monkeypatch, tmp_path):
    write(tmp_path, {"gitconfig": "[user]\nname = Writer\nemail = writer@example.invalid\n"})
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(tmp_path / "gitconfig"))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")


def git(folder, *words):
    return subprocess.run(["git", "-C", folder, *words], check=True, capture_output=True, text=True).stdout


def commit(folder, subject):
    git(folder, "add", "-A")
    git(folder, "commit", "-qm", subject)


def subjects(book):
    return [entry.note["subject"] for path, entry in book.log() if path is None and "commit" in entry.note]


@pytest.mark.parametrize("inner", ["", "text/book"])
def test_each_commit_becomes_a_version_of_the_book(tmp_path, inner):
    folder = write(tmp_path / "top" / inner, CHAPTERS)
    git(top := tmp_path / "top", "init", "-qb", "main")
    commit(top, "Begin")
    git(top, "switch", "-qc", "dark")
    change(folder, "10.md", "came home again", "drowned")
    (folder / "2.md").unlink()
    commit(top, "Darken")
    dark = on_disk(folder)
    git(top, "switch", "-q", "main")
    git(folder, "mv", "10.md", "9.md")
    commit(top, "Renumber")
    write(top, {"picture.png": "Not a chapter."})
    commit(top, "Add a picture")
    with Book.open(folder) as book:
        assert book.git_import() == (3, ["main", "dark"])
        assert sorted(subjects(book)) == ["Begin", "Darken", "Renumber"]
        assert dict(book.texts("dark")) == dark and dict(book.texts("main~1")) == CHAPTERS
        assert book.git_import() == (0, []) and not git(top, "status", "--porcelain")

        change(folder, "1.md", "fog", "rain")
        commit(top, "Rain")
        assert book.git_import().version_count == 1
        book.merge("dark")
        assert book.paths() == ["1.md", "9.md"] and "drowned" in book.text() and "rain" in book.text()


def test_an_export_has_every_file_of_each_fork_and_comes_back_as_nothing_new(book, folder):
    git(folder, "init", "-qb", "main")
    with pytest.raises(BadRequest, match="no commit"):
        book.git_import()
    book.name("draft")
    book.fork("other")
    book.rename("1.md", 'part/"one".md')
    book.move("10.md", 0)
    book.remove("2.md")
    assert book.git_export(folder) == book.git_export(folder) == ["plait/main", "plait/other"]
    for ref, files in ("plait/draft", CHAPTERS), ("plait/other", on_disk(folder)):
        paths = git(folder, "ls-tree", "-rz", "--name-only", ref).split("\0")[:-1]
        assert {path: git(folder, "show", f"{ref}:{path}") for path in paths} == files
    assert git(folder, "log", "--format=%s", "plait/other").startswith("Removed 2.md\nMoved 10.md\n")
    count = len(book.log())
    assert book.git_import() == (0, []) and len(book.log()) == count
