import subprocess

import pytest

from editor.config_file import config_path
from editor.disk.author import find_author


@pytest.fixture
def git_config(tmp_path, monkeypatch):
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(tmp_path / "gitconfig"))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    monkeypatch.delenv("GIT_CONFIG_COUNT", raising=False)
    monkeypatch.setenv("LOGNAME", "login")
    return tmp_path / "gitconfig"


def test_the_config_comes_before_git_and_git_before_the_login_name(tmp_path, git_config):
    assert find_author(tmp_path) == "login"
    git_config.write_text("[user]\n\tname = Everywhere\n")
    assert find_author(tmp_path) == "Everywhere"
    subprocess.run(["git", "init", "-q", tmp_path / "book"], check=True)
    subprocess.run(["git", "-C", tmp_path / "book", "config", "user.name", "Pen Name"], check=True)
    assert find_author(tmp_path / "book" / "part") == "Pen Name"
    config_path().write_text('author = "Chosen\\u001b\\nName"')
    assert find_author(tmp_path / "book") == "Chosen Name"


@pytest.mark.parametrize(
    "source",
    [
        "[User]\r\n  Name=Zoë B\r\n[alias]\nname = no\n",
        '[user]\nname = "A; B" # why\n',
        "[user] name = Inline\n",
        "[user]\nname = First\n[core]\nx = 1\n[user]\n#name = no\nname = Last\n",
        '[user]\nname = Plain\n[user "other"]\nname = no\n',
        "[user]\nname = no\n[include]\npath = more\n",
        "[user]\nname = Two \\\nlines\n",
    ],
)
def test_the_name_is_the_one_that_git_gives(tmp_path, git_config, source):
    git_config.write_text(source)
    (tmp_path / "more").write_text("[user]\nname = Included\n")
    told = subprocess.run(["git", "-C", tmp_path, "config", "user.name"], capture_output=True, check=True)
    assert find_author(tmp_path) == told.stdout.decode().strip()
