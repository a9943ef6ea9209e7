import os

import pytest

from editor import Book, CannotOpen, CannotSave
from editor.disk.settings import parsed, with_chapters
from tests.books.helpers import CHAPTERS, on_disk, write

LATEX = {
    "main.tex": "\\documentclass{book}\n\\begin{document}\n\\include{ch/z}\n% \\include{ch/old}\n"
    "\\input{ch/a.tex}\n\\end{document}\n",
    "ch/z.tex": "\\chapter{Zed}\n\\input{ch/inner}\n",
    "ch/inner.tex": "Inner.\n",
    "ch/a.tex": "\\chapter{Ay}\n",
    "ch/old.tex": "Old.\n",
}
MDBOOK = {
    "src/SUMMARY.md": "# Summary\n\n- [Zed](z.md)\n  - [Ay](./a%20b.md#top)\n- [Draft]()\n"
    "<!-- [Old](old.md) -->\n",
    "src/z.md": "# Zed\n",
    "src/a b.md": "# Ay\n",
    "src/old.md": "Old.\n",
    "README.md": "Read me.\n",
}


def found_in(folder):
    return [path.relative_to(folder).as_posix() for path in Book.paths_in(folder)]


@pytest.mark.parametrize(
    ("texts", "order"),
    [
        (
            dict.fromkeys(["b/1.md", "B2.md", "a10.md", "a2-b.md", "a2.md"], ""),
            "a2.md a2-b.md a10.md b/1.md B2.md",
        ),
        (LATEX, "main.tex ch/z.tex ch/inner.tex ch/a.tex"),
        (
            LATEX | {"plait.toml": 'chapters = ["./ch/a.tex", "gone.md", "../x.md", "END"]', "END": ""},
            "ch/a.tex END",
        ),
        (MDBOOK, "src/z.md src/a b.md"),
    ],
)
def test_where_the_order_comes_from(tmp_path, texts, order):
    write(tmp_path, {"x.md": "Outside.\n"})
    assert " ".join(found_in(write(tmp_path / "book", texts))) == order


def test_what_is_no_chapter(folder, tmp_path):
    outside = write(tmp_path / "outside", {"secret.md": "Secret.\n"})
    others = [
        ".hidden.md",
        ".git/x.md",
        "build/x.md",
        "main.aux",
        "1.md~",
        "x.png",
        "old/x.md",
        "sub/a.draft.md",
    ]
    write(folder, dict.fromkeys(others, "No.\n") | {"binary.md": b"\0\1\2\3\0\0\xff" * 99})
    write(
        folder,
        {".gitignore": "old/\n*.draft.md\n!\n", "sub/.gitignore": "!b.*\n", "sub/b.draft.md": "Yes.\n"},
    )
    (folder / "link.md").symlink_to(outside / "secret.md")
    (folder / "linked").symlink_to(outside)
    with Book.open(folder) as book:
        assert [each.path for each in book.measure()] == [*CHAPTERS, "sub/b.draft.md"]
        assert "binary.md" in book.poll()[0]
        with pytest.raises(CannotSave, match="through a link"):
            book.add("linked/new.md", "New.\n")
    write(folder, {"plait.toml": 'chapters = ["link.md", "linked/secret.md", "1.md"]'})
    assert found_in(folder) == ["1.md"] and os.listdir(outside) == ["secret.md"]


def test_folders_that_are_no_book_are_refused_and_get_no_history(folder, tmp_path, monkeypatch, plait_home):
    monkeypatch.setenv("HOME", str(home := write(tmp_path / "home", {"a.md": ""})))
    monkeypatch.setattr("editor.books.folder.MOST_FILES", 2)
    for path, reason in (home, "home"), (tmp_path, "home"), (folder, "over 2 text"), (home / "a.md", "not a"):
        with pytest.raises(CannotOpen, match=reason):
            Book.open(path)
    assert not plait_home.exists()


@pytest.mark.parametrize("settings", ["chapters = [", "chapters = 3", "chapters = [1]"])
def test_bad_settings_are_refused(folder, settings):
    with pytest.raises(CannotOpen, match=r"plait\.toml"):
        Book.open(write(folder, {"plait.toml": settings}))


@pytest.mark.parametrize(
    "text",
    [
        '# Mine\ngoal = 5 # a day\n[table]\nchapters = ["other"]\n',
        'goal = 5 # a day\nchapters = [ # all\n  "a]",\n  # [x]\n]  # done\nlast = [1]\n',
    ],
)
def test_changing_the_list_keeps_all_other_settings(text):
    changed = with_chapters(text, ['é "q".md'])
    assert parsed(changed) == parsed(text) | {"chapters": ['é "q".md']} and "goal = 5 # a day\n" in changed
    assert parsed(with_chapters(changed, None)).keys() == parsed(text).keys() - {"chapters"}


def test_a_latex_main_file_is_kept_in_step(tmp_path):
    with Book.open(folder := write(tmp_path / "book", LATEX)) as book:
        book.rename("ch/inner.tex", "ch/within.tex")
        book.add("ch/new.tex", "New.\n")
        book.rename("ch/a.tex", "ch/b.tex")
        book.move("ch/new.tex", 1)
        assert (
            book.paths()
            == found_in(folder)
            == ["main.tex", "ch/new.tex", "ch/z.tex", "ch/within.tex", "ch/b.tex"]
        )
        book.remove("ch/b.tex")
    assert "\\input{ch/new}\n% \\include{ch/old}\n\\include{ch/z}\n\\end" in on_disk(folder)["main.tex"]
    assert "plait.toml" not in on_disk(folder)


def test_a_summary_is_kept_in_step_and_forks_with_the_book(tmp_path):
    with Book.open(folder := write(tmp_path / "book", MDBOOK)) as book:
        book.fork("other")
        book.add("src/new.md", "# A [new] one\n", index=0)
        book.exclude("src/a b.md")
        assert on_disk(folder)["src/SUMMARY.md"].startswith(
            "# Summary\n\n- [A \\[new\\] one](new.md)\n- [Zed](z.md)\n- [D"
        )
        assert book.text() == "# A [new] one\n\n# Zed\n" and "plait.toml" not in on_disk(folder)
        book.switch("main")
        assert on_disk(folder) == MDBOOK
        book.merge("other")
        assert book.paths() == ["src/new.md", "src/z.md"] and "src/a b.md" in book.other_files()


@pytest.mark.parametrize(
    ("chapter", "index", "listed"),
    [("b.md", 2, ["- [a]", "- [c]", "  - [b]"]), ("b.md", 0, ["- [b]", "- [a]", "- [c]"])],
)
def test_moving_a_chapter_in_a_summary_changes_no_other_chapters_level(tmp_path, chapter, index, listed):
    texts = {f"{name}.md": f"# {name}\n" for name in "abc"}
    folder = write(tmp_path / "guide", texts | {"SUMMARY.md": "- [a](a.md)\n  - [b](b.md)\n- [c](c.md)\n"})
    with Book.open(folder) as book:
        book.move(chapter, index)
    assert [line.partition("(")[0] for line in on_disk(folder)["SUMMARY.md"].splitlines()] == listed
