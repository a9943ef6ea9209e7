"""What the editor makes of its arguments and its input."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from editor import Document, ui
from editor.cli import table
from editor.cli.commands import edit
from tests.cli.helpers import ok, run
from tests.ui.helpers import running
from tests.ui.terminal import Terminal


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def shell(line):
    """A command line in which `plait` is this one, on a terminal."""
    script = f'plait() {{ "$0" -m editor "$@"; }}; {line}'
    return Terminal(
        program=("-c", f"import os; os.execvp('sh', ['sh', '-c', {script!r}, {sys.executable!r}])")
    )


@pytest.mark.parametrize(
    ("word", "name", "cursor"),
    [
        ("a.md:3", "a.md", (2, 0)),
        ("a.md:3:7", "a.md", (2, 6)),
        ("a.md:3:7:", "a.md", (2, 6)),
        ("a.md:0:0", "a.md", (0, 0)),
        ("a.md:9", "a.md:9", None),
        ("a.md:9:2", "a.md:9", (1, 0)),
        ("Makefile:4", "Makefile", (3, 0)),
        ("new.md:3:2", "new.md", (2, 1)),
        ("call at 10:30", "call at 10:30", None),
        ("a.md:x", "a.md:x", None),
        (":3", ":3", None),
    ],
)
def test_a_place_may_follow_a_name(word, name, cursor):
    for existing in "a.md", "a.md:9", "Makefile":
        Path(existing).touch()
    assert edit.split_place(word) == (Path(name), cursor)


def test_each_file_opens_at_its_place():
    Path("a.md").write_text("one\ntwo\nthree\n")
    Path("b.md").write_text("".join(f"line {number}\n" for number in range(1, 200)))
    with Terminal("a.md:3", "b.md:150:6") as terminal:
        terminal.wait_for("3:1")
        terminal.press("X", "ctrl+s", "f6")
        terminal.wait_for("line 150")
        terminal.press("Y", "ctrl+s", "ctrl+q")
        assert terminal.wait_for_exit() == 0
    assert Path("a.md").read_text() == "one\ntwo\nXthree\n" and "line Y150\n" in Path("b.md").read_text()


@pytest.mark.parametrize("line", ["cat a.txt | plait", "plait - < a.txt"])
async def test_piped_text_is_exact_and_leaves_kept_text_alone(line):
    async with running([]) as kept:
        await kept.press(*"a thought", "ctrl+q", "k")
    data = "Café au lait\r\nno end".encode("utf-16")
    Path("a.txt").write_bytes(data)
    with shell(line) as terminal:
        terminal.wait_for("Café au lait")
        terminal.press("ctrl+s", "b.txt", "enter", "ctrl+q")
        assert terminal.wait_for_exit() == 0
    assert Path("b.txt").read_bytes() == data
    with Document.open(None) as unnamed:
        assert unnamed.text() == "a thought"


def test_piped_bytes_that_are_not_text_are_refused():
    Path("a.bin").write_bytes(bytes(range(256)) * 9)
    with shell("cat a.bin | plait") as terminal:
        assert terminal.wait_for_exit() == 2 and "plait: standard input:" in terminal.screen


def test_a_new_command_gives_way_to_a_lone_file(monkeypatch):
    opened = []
    monkeypatch.setitem(table.COMMANDS, "novelty", table.COMMANDS["help"])
    monkeypatch.setattr(edit, "require_terminal", lambda: None)
    monkeypatch.setattr(ui, "run", lambda paths, **options: opened.extend(paths))
    assert "usage" in ok("novelty")
    Path("novelty").touch()
    Path("help").touch()
    assert ok("novelty") == "" and "usage" in ok("novelty", "log") and "usage" in ok("help")
    assert opened == [Path("novelty")]


@pytest.mark.skipif(not shutil.which("patch"), reason="needs patch")
@pytest.mark.parametrize("spelling", ["ch/one.md", "./ch/../ch/one.md", "{here}/ch/one.md"])
def test_a_diff_applies_from_where_it_was_made(tmp_path, spelling):
    path = Path("ch/one.md")
    path.parent.mkdir()
    path.write_text("old\n")
    first = ok("snapshot", path)
    path.write_text("new\n")
    difference = run("diff", spelling.format(here=tmp_path), first).data
    path.write_text("old\n")
    subprocess.run(["patch", "-tsp1"], input=difference, check=True)
    assert path.read_text() == "new\n"
