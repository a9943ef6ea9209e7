import os
import subprocess
import time
from datetime import datetime
from itertools import count
from types import SimpleNamespace

import pytest


class Desk:
    """A clock that dates new versions, and a supply of words that never repeat."""

    def __init__(self, monkeypatch, folder):
        self.folder, self._monkeypatch, self._numbers = folder, monkeypatch, count()
        self.at("2024-03-01 09:00")
        monkeypatch.setattr("editor.text.clock.time", SimpleNamespace(time_ns=self._tick))

    def _tick(self):
        self.now_ns += 10**6
        return self.now_ns

    def at(self, moment):
        self.now_ns = int(datetime.fromisoformat(moment).timestamp()) * 10**9

    def zone(self, name):
        self._monkeypatch.setenv("TZ", name)
        time.tzset()

    def words(self, number):
        return " ".join(f"w{next(self._numbers)}" for _ in range(number))

    def write(self, document, text):
        """Add a paragraph: this text, or so many new words."""
        text = self.words(text) if isinstance(text, int) else text
        document.edit(document.buffer.end, document.buffer.end, text + "\n\n")
        document.commit()
        return text

    def cut(self, document, text):
        line = document.text().split("\n").index(text)
        document.edit((line, 0), (line + 2, 0), "")
        document.commit()

    def git(self, *arguments, author="Ann", when="2024-03-01T12:00:00"):
        names = {f"GIT_{role}_{key}": value for role in ("AUTHOR", "COMMITTER") for key, value in
                 (("NAME", author), ("EMAIL", "a@example.com"), ("DATE", when))}  # fmt: skip
        subprocess.run(
            ["git", *arguments], cwd=self.folder, env=os.environ | names, check=True, capture_output=True
        )

    def commit(self, when, author="Ann"):
        self.git("init")
        self.git("add", ".")
        self.git("commit", "-m", "Work", author=author, when=when)

    @staticmethod
    def days(whole):
        """Oldest first, as (day of the month, added, removed, total)."""
        return [(each.day.day, *each[1:]) for each in reversed(whole.progress())]


@pytest.fixture
def desk(monkeypatch, tmp_path, plait_home):
    (plait_home.parent / "config.toml").write_text('author = "Ann"\n')
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.delenv("GIT_AUTHOR_NAME", raising=False)
    yield Desk(monkeypatch, tmp_path)
    monkeypatch.undo()
    time.tzset()
