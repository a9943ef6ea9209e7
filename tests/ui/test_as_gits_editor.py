"""plait as the editor of a real git."""

import shlex
import shutil
import subprocess
import sys

import pytest

from tests.ui.helpers import editing
from tests.ui.terminal import Terminal

needs_git = pytest.mark.skipif(not shutil.which("git"), reason="needs git")


def git(*words):
    return subprocess.run(["git", *words], capture_output=True, text=True, check=True).stdout


def on_terminal(*words):
    return Terminal(*words, program=("-c", "import os, sys; os.execvp('git', ['git', *sys.argv[1:]])"))


def subjects():
    return git("log", "--reverse", "--format=%s").splitlines()


@pytest.fixture
def repository(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", "/dev/null")
    monkeypatch.delenv("GIT_SEQUENCE_EDITOR", raising=False)
    monkeypatch.setenv("GIT_EDITOR", shlex.join([sys.executable, "-m", "editor"]))
    git("init")
    git("config", "user.name", "Test")
    git("config", "user.email", "test@example.com")
    for name in "base", "one", "two", "three":
        (tmp_path / name).write_text(name)
        git("add", name)
        git("commit", "-m", name)
    return tmp_path


@needs_git
@pytest.mark.parametrize("sign", "#;")
def test_git_gets_the_newest_fork_without_its_comments(repository, sign):
    (repository / "one").write_text("changed")
    with on_terminal("-c", f"core.commentChar={sign}", "commit", "-av") as terminal:
        terminal.wait_for("COMMIT_EDITMSG")
        terminal.press("Older", "ctrl+k", "enter", " and newer", "enter", "An aside", "\x1f", "ctrl+q")
        terminal.wait_for("the file will hold “draft-2”")
        terminal.press("s")
        assert terminal.wait_for_exit() == 0
    assert git("log", "-1", "--format=%B").strip() == "Older and newer"


@needs_git
def test_the_steps_of_a_rebase_move_one_at_a_time(repository):
    with on_terminal("rebase", "-i", "HEAD~3") as terminal:
        terminal.wait_for("git-rebase-todo")
        terminal.press(*["alt+down"] * 4, "up", "alt+up", "ctrl+s", "ctrl+q")
        assert terminal.wait_for_exit() == 0
    assert subjects() == ["base", "three", "two", "one"]


@needs_git
@pytest.mark.parametrize(
    "keys", [("alt+down", "ctrl+q", "d"), ("alt+down", "ctrl+s", "ctrl+p", "abort", "enter")]
)
def test_a_rebase_can_be_called_off(repository, keys):
    before = git("reflog")
    with on_terminal("rebase", "-if", "HEAD~3") as terminal:
        terminal.wait_for("git-rebase-todo")
        terminal.press(*keys)
        assert terminal.wait_for_exit() != 0
    assert git("reflog") == before and not (repository / ".git" / "rebase-merge").exists()


async def test_a_message_shows_its_limits_comments_and_diff(tmp_path):
    scissors = "# ------------------------ >8 ------------------------"
    text = f"\n\n{'界' * 36}!\n\n# {'c' * 72}\n{scissors}\ndiff --git a/x b/x\n@@ -1 +1 @@\n-old\n+new\n"
    async with editing(tmp_path, text, name="COMMIT_EDITMSG", size=(100, 24)) as ui:
        await ui.type("s" * 10)
        left = ui.find("sss")[0]
        assert left == 2  # not in a centred column, where the diff would wrap early
        assert [(x - left, y) for x, y, _ in ui.styled("guide")] == [(50, 0), (72, 1), (72, 3)]
        await ui.type("s" * 40 + "xyz")
        assert [text for *_, text in ui.styled("too-long")] == ["xyz", "!"]
        assert [text for role in ("removed", "added") for *_, text in ui.styled(role)] == ["-old", "+new"]
        [comment] = [segment for segment in ui.strips[4] if "ccc" in segment.text]
        assert comment.style.color == ui.app.palette.faint.color
