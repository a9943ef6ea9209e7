import subprocess

import pytest

from editor import Book, Document
from tests.books.helpers import CHAPTERS, change, on_disk, retype, write
from tests.cli.helpers import ok, refused, rows, run

WHOLE = "\n".join(CHAPTERS.values())


@pytest.fixture
def folder(tmp_path):
    return write(tmp_path / "novel", CHAPTERS)


@pytest.fixture
def forked(folder):
    """The fork `dark` has reworded one chapter, removed one and added one."""
    ok("fork", folder, "dark")
    ok("switch", folder, "dark")
    change(folder, "10.md", "came home again", "drowned")
    (folder / "2.md").unlink()
    write(folder, {"11.md": "A gull cried.\n"})
    ok("switch", folder, "main", remark="No longer in the book, but still in its history: 2.md.")
    return folder


def test_counting_gives_no_history(folder, plait_home):
    assert ok("count", folder) == "50 words" and not plait_home.exists()
    ok("snapshot", folder, "--name", "draft")
    change(folder, "1.md", "early ", "")
    assert (ok("count", folder), ok("count", folder, "--at", "draft")) == ("49 words", "50 words")


def test_reading_a_book(forked):
    assert run("show", forked).out == WHOLE and on_disk(forked) == CHAPTERS
    assert ok("show", forked, "--at", "dark").endswith("drowned.\n\nA gull cried.")
    assert {row["file"] for row in rows("log", forked)} == {None, *CHAPTERS, "11.md"}
    assert len(rows("log", forked, "-n", "2")) == 2 and "11.md" in ok("log", forked)
    assert [(row["name"], row["in_file"]) for row in rows("forks", forked)] == [
        ("main", True),
        ("dark", False),
    ]
    (found,) = rows("search", forked, "gull", "--deleted")
    assert found["file"] == "11.md" and "gull" in ok("show", forked, "--at", found["version"])
    assert run("search", forked, "cook", "--deleted").status == 1
    assert "no version is 'nope'" in refused("show", forked, "--at", "nope")
    assert ok("show", forked / "10.md", "--at", "dark").endswith("drowned.")


def test_a_time_means_the_chapters_as_they_stood_then(folder):
    ok("snapshot", folder)
    change(folder, "1.md", "fog", "rain")
    ok("snapshot", folder / "1.md")
    then = rows("log", folder / "1.md")[0]["time"]
    change(folder, "1.md", "rain", "hail")
    assert run("show", folder, "--at", then).out == WHOLE.replace("fog", "rain")


def test_a_snapshot_leaves_out_unsaved_work(folder):
    with Document.open(folder / "1.md") as alone:
        retype(alone, "fog", "rain")
    assert run("show", folder, "--at", ok("snapshot", folder)).out == WHOLE
    assert "not saved in 1.md" in run("show", folder).error


def test_the_diff_of_a_book_is_a_patch(forked, monkeypatch):
    assert "2.md: removed, 16 words" in ok("diff", forked, "main", "dark", "--words")
    assert "{+drowned" in ok("diff", forked, "main", "dark", "--words")
    monkeypatch.chdir(forked.parent)
    patch = run("diff", "novel", "main", "dark").data
    subprocess.run(["git", "apply"], input=patch, check=True)
    assert run("show", forked).out == run("show", forked, "--at", "dark").out != WHOLE


def test_merging_and_restoring(forked):
    change(forked, "10.md", "came home again", "stayed")
    result = run("merge", forked, "dark")
    assert result.status == 1 and "conflict in 10.md, line 5" in result.out and "11.md" not in on_disk(forked)
    ok("restore", forked, "main~1")
    assert on_disk(forked) == CHAPTERS
    change(forked, "1.md", "fog", "rain")
    ok("merge", forked, "main", "--into", "dark")
    assert "rain" in ok("show", forked / "1.md", "--at", "dark") and on_disk(forked).keys() == CHAPTERS.keys()
    version = ok("merge", forked, "dark")
    assert ok("show", forked) == ok("show", forked, "--at", "dark")
    assert ok("merge", forked, "dark", remark="'main' already has all of 'dark'") == version


def test_check_finds_and_mends_damage_in_any_of_the_histories(forked, plait_home):
    assert "its 4 chapters" in ok("check", forked)
    (database,) = (plait_home / "books").glob("*.db")
    with open(database, "r+b") as file:
        file.write(bytes(100))
    assert "plait check" in refused("show", forked)
    result = run("check", forked)
    assert result.status == 1 and "the book's own history" in result.out
    assert "gull" in ok("show", forked, "--at", "dark")


def test_forgetting_a_string_reaches_removed_chapters_titles_and_names(forked, plait_home):
    with Book.open(forked) as book:
        book.add("gull.md", "# The gull\n")
        book.name("the gull draft")
        book.measure()
        book.remove("gull.md")
    change(forked, "1.md", "harbour", "gull")
    assert "and the files" in ok("forget", forked, "--text", "gull", "--yes")
    assert run("search", forked, "gull").status == 1 and "gull" not in ok("log", forked)
    assert not [each for each in (plait_home / "books").iterdir() if b"gull" in each.read_bytes()]
    assert ok("show", forked, "--at", "dark").endswith("A  cried.") and ok("check", forked)


def test_forgetting_a_book_leaves_its_files(forked, plait_home):
    assert "add --yes" in refused("forget", forked)
    ok("forget", forked, "--yes")
    assert on_disk(forked) == CHAPTERS and not list(plait_home.rglob("*.db*"))
    assert "no history" in refused("check", forked)


@pytest.fixture
def crossed(folder):
    """Since 'draft', a paragraph was reworded, went from the first chapter to the last, and was reworded."""
    ok("snapshot", folder, "--name", "draft")
    change(folder, "1.md", "that night", "that long night")
    ok("snapshot", folder, "--name", "reworded")
    change(folder, "1.md", "\nNobody on the quay had slept that long night.\n", "")
    change(folder, "10.md", "again.\n", "again.\n\nNobody on the quay had slept that long night.\n")
    return folder


def test_a_paragraph_that_went_to_another_chapter_is_compared_as_moved(crossed):
    same = ok("diff", crossed, "reworded", "--words")
    assert "moved to 10.md, line 7" in same and "moved from 1.md, line 5" in same
    assert "[-" not in same and "{+" not in same
    assert "slept that {+long" in ok("diff", crossed, "draft", "--words")
    change(crossed, "10.md", "long night.\n", "long night.\n\nA gull cried over the empty boats.\n")
    assert "partly moved from 1.md" in ok("diff", crossed, "reworded", "--words")
    change(crossed, "10.md", "Nobody on the quay had slept that long night.\n\n", "")
    assert " moved" not in ok("diff", crossed, "reworded", "--words")


def test_wordings_follow_a_paragraph_from_chapter_to_chapter(crossed):
    line = ok("show", crossed).split("\n").index("Nobody on the quay had slept that long night.") + 1
    found = rows("wordings", crossed, "--line", line)
    assert [(each["file"], "long" in each["text"]) for each in found] == [("10.md", True), ("1.md", False)]
    assert rows("wordings", crossed / "10.md", "--line", 7) == found


def test_a_splice_finds_its_chapters_in_the_manuscript(forked):
    def splice(*words, remark):
        ok("splice", forked, "--from", *words, remark=remark)

    splice("dark", "--section", "Ten", "--replace", remark='10.md: replaced lines 1-5 ("Ten")')
    assert on_disk(forked)["10.md"].endswith("we all drowned.\n")
    assert "no longer has 11.md" in refused(
        "splice", forked, "--from", "dark", "--paragraphs", 7, "--replace"
    )
    assert "run from" in refused("splice", forked, "--from", "dark", "--paragraphs", "3-4", "--after", 0)
    splice("dark", "--paragraphs", 7, "--after", 4, remark="2.md: spliced in")
    assert on_disk(forked)["2.md"].startswith("# Two\n\nA gull cried.\n\nWe cleared")
    before = on_disk(forked)
    splice("main", "--section", "Two", "--after", 3, "--into", "dark", remark="1.md: spliced in")
    assert on_disk(forked) == before and "night.\n\n# Two" in ok("show", forked, "--at", "dark")


def test_a_chapter_that_leaves_the_manuscript_is_told_of(tmp_path):
    main = "\\documentclass{book}\n\\input{glyphs}\n\\include{one}\n\\include{two}\n"
    folder = write(tmp_path / "thesis", {"main.tex": main, "one.tex": "One.\n", "two.tex": "Two.\n"})
    ok("snapshot", folder)
    (folder / "two.tex").rename(folder / "zwei.tex")
    assert run("show", folder).error.splitlines() == [
        "plait: main.tex lists two, which is no ordinary file within the folder.",
        "plait: No longer in the book, but still in its history: two.tex.",
    ]
