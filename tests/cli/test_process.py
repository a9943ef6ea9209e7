"""plait as a program: arguments, help, pipes, signals and terminals."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from editor import Book, Document, ui
from editor.cli.commands import demo, edit
from editor.cli.parser import parse
from editor.cli.table import COMMANDS
from tests.cli.helpers import COMMAND, ok, on_terminal, refused, run

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("words", "paths", "options"),
    [
        ("", [], {}),
        ("a +12 --no-history b", ["a", "b"], {"line": 12, "history": False}),
        ("--history .env", [".env"], {"history": True}),
        ("--encoding cp1252 -- log +1 -x", ["log", "+1", "-x"], {"encoding": "cp1252"}),
        ("./log", ["log"], {}),
    ],
)
def test_the_editor_gets_its_arguments(monkeypatch, words, paths, options):
    calls = []
    monkeypatch.setattr(edit, "require_terminal", lambda: None)
    monkeypatch.setattr(ui, "run", lambda paths, **options: calls.append((paths, options)) or 7)
    assert run(*words.split()).status == 7
    assert calls == [(list(map(Path, paths)), {"line": None, "history": None, "encoding": None} | options)]


@pytest.mark.parametrize("word", ["new.md", "demo"])
def test_the_editor_needs_a_terminal(plait_home, word):
    done = subprocess.run(
        [*COMMAND, word], stdin=subprocess.DEVNULL, capture_output=True, start_new_session=True
    )
    assert done.returncode == 2 and b"needs a terminal" in done.stderr and not plait_home.exists()


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_a_manual_entry_and_examples_that_parse(name):
    assert ok(name, "--help") == ok("help", name)
    assert f"  {name} " in ok("--help") and f"`{name}" in (ROOT / "docs/command-line.md").read_text()
    for example in COMMANDS[name].examples:
        assert example in ok("help", name)
        assert callable(parse(shlex.split(example.partition(">")[0]))[0])


def test_version():
    assert ok("--version").startswith("plait 1.")


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("s", " ".join(sorted(["story.md", *(name for name in COMMANDS if name[0] == "s")]))),
        ("log st", "story.md"),
        ("story.md sto", "story.md"),
        ("splice story.md --se", "--section"),
    ],
)
def test_bash_completes_commands_options_and_files(story, line, offered):
    script = f"""{ok("completion", "bash")}
        COMP_WORDS=(plait {line}); COMP_CWORD={len(line.split())}; _plait; echo "${{COMPREPLY[@]}}" """
    done = subprocess.run(["bash", "-c", script], cwd=story.parent, capture_output=True, text=True)
    assert sorted(done.stdout.split()) == offered.split()


@pytest.mark.parametrize("ending", ["pipe", "ctrl+c"])
def test_an_early_end_is_quiet(story, ending):
    story.write_text("Word after word.\n\n" * 30_000)
    with subprocess.Popen(
        [*COMMAND, "show", story],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A background job ignores SIGINT, and its children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stdout.read(4) == b"Word"
            process.stdout.close() if ending == "pipe" else process.send_signal(signal.SIGINT)
            assert (process.wait(30), process.stderr.read()) == (141 if ending == "pipe" else 130, b"")
        finally:
            process.kill()


def test_text_cannot_command_the_terminal(tmp_path):
    path = tmp_path / "f[\x1b]0;x\x07].md"
    path.write_text("An old line.\n")
    first = ok("snapshot", path)
    path.write_text("A title \x1b]0;x\x07 here.\n")
    for command, *rest in (
        ["show"],
        ["diff", first],
        ["diff", first, "-u"],
        ["search", "title"],
        ["wordings", "--line", 1],
    ):
        printed = on_terminal(command, path, *rest)
        assert "␛]0;x␇" in printed and "\x1b]" not in printed
    assert "␛" in refused("log", f"{path}.absent")


def test_show_imports_nothing_heavy(story):
    ok("snapshot", story)
    script = (
        "import sys; from editor.cli import main; main(sys.argv[1:]); print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run([sys.executable, "-c", script, "show", story], capture_output=True, text=True)
    heavy = {
        "textual",
        "rich",
        "regex",
        "rapidfuzz",
        "shtab",
        "charset_normalizer",
        "subprocess",
        "dataclasses",
    }
    assert "editor.document" in done.stderr.split() and not heavy & set(done.stderr.split())


def test_the_demo_is_the_tour_with_a_past_of_its_own(monkeypatch, tmp_path, plait_home):
    def explore(paths):
        with Document.open(paths[0]) as document:
            assert document.text() == paths[0].read_text() == (ROOT / "sample_docs/tour.md").read_text()
            assert document.is_saved() and document.entry().kind == "splice"
            ending = next(at for at, line in enumerate(document.view().iter_lines()) if "By dark" in line)
            assert len(document.wordings(ending)) == 2
            assert "where its jurisdiction" not in document.text("first draft")
            seen.append([fork.name for fork in document.forks()])
            if len(seen) == 1:
                document.fork("bolder")
        with Book.open(paths[1]) as book:
            assert [each.kinds for each in book.compare("main", "storm")] == [("edited",)] * 2 + [("added",)]
            assert book.file_fork == "main" and not book.conflicts("storm")
        return 0

    seen = []
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(demo, "require_terminal", lambda: None)
    monkeypatch.setattr(ui, "run", explore)
    ok(*shlex.split(ok("demo").splitlines()[0].partition(": plait ")[2]))
    assert seen == [["main", "first-person", "spare"], ["main", "bolder", "first-person", "spare"]]
    assert not plait_home.exists() and os.environ["PLAIT_HOME"] == str(plait_home)
    assert "no demo" in refused("demo", tmp_path)


def test_words_are_understood_under_an_ascii_locale(tmp_path):
    path = tmp_path / "a.md"
    path.write_text("At the café.", "utf-8")
    ok("snapshot", path)
    locale = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "editor", "search", path, "café"]
    assert "At the café." in subprocess.run(command, env=locale, capture_output=True).stdout.decode()
