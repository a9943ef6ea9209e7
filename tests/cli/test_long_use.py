"""What shows only across several commands: taking turns, progress, and a paragraph's past."""

import io
import subprocess
import sys
import threading

from editor.cli import progress
from tests.cli.helpers import COMMAND, STORY, ok, rows


def together(count, *words):
    command = [*COMMAND, *map(str, words)]
    children = [
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) for _ in range(count)
    ]
    return [(child.communicate()[1], child.returncode) for child in children]


def test_commands_started_together_take_turns(story):
    ok("snapshot", story, "--name", "first")
    story.write_text(STORY.replace("Rain", "Snow"))
    assert together(4, "log", story) == [(b"", 0)] * 4
    assert together(4, "splice", story, "--from", "first", "--paragraphs", 2, "--after", 0) == [(b"", 0)] * 4
    assert story.read_text().count("miller") == 5
    assert len(rows("log", story)) == 6 and len(rows("forks", story)) == 1


def test_a_paragraph_cut_and_pasted_by_separate_outside_edits_keeps_its_wordings(story):
    first, second = "His daughter counted the sacks twice.", "His daughter counted the sacks again."
    without = STORY.replace(f"{first}\n\n", "")
    for text in (
        STORY,
        STORY.replace(first, second),
        without,
        without + "\nThe end.\n",
        f"{second}\n\n{without}",
    ):
        story.write_text(text)
        ok("snapshot", story)
    assert [row["text"] for row in rows("wordings", story, "--line", 1)] == [second, first]


def test_search_lists_a_paragraph_once_after_joining_git(story):
    git = ["git", "-C", story.parent, "-c", "user.name=t", "-c", "user.email=t@example.com"]
    for words in ["init", "-q"], ["add", story], ["commit", "-qm", "One"]:
        subprocess.run([*git, *words], check=True)
    ok("snapshot", story)
    ok("git-import", story)
    assert len(rows("search", story, "miller")) == 1


class Screen(io.StringIO):
    def __init__(self):
        super().__init__()
        self.has_share = threading.Event()

    def isatty(self):
        return True

    def write(self, text):
        if "%" in text:
            self.has_share.set()
        return super().write(text)


def test_long_work_shows_its_progress_and_then_wipes_it(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Screen())
    monkeypatch.setattr(progress, "QUIET_S", 0)
    with progress.shown("importing") as tell:
        tell(0.25)
        assert screen.has_share.wait(30)
    *_, line, wiped, after = screen.getvalue().split("\r")
    assert line.startswith("importing: 25%, ") and (wiped, after) == (" " * len(line), "")


def test_quick_work_shows_nothing(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Screen())
    monkeypatch.setattr(progress, "QUIET_S", 60)
    with progress.shown("importing") as tell:
        tell(1)
    assert screen.getvalue() == ""
