"""One Hunspell dictionary, asked through a process of its own so that no word can stall or crash this one."""

import atexit
import json
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from threading import Lock
from typing import Any, Literal

from editor.errors import CannotSpell
from editor.steps import Steps, in_thread
from editor.text.visible import visible

Verdict = Literal["right", "wrong", "foreign"]
"""A foreign word has no letter of the dictionary's script."""

_WAIT_S = 0.0005


class Dictionary:
    """The process starts at the first question, and again if it has died. Answers are remembered."""

    def __init__(self, path: Path) -> None:
        self._path, self._lock = path, Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self.verdicts: dict[str, Verdict] = {}
        self._suggestions: dict[str, list[str]] = {}

    def check(self, words: Iterable[str]) -> Steps[None]:
        """Put these words into `verdicts`."""
        if new := list({word for word in words if word not in self.verdicts}):
            answers = yield from in_thread(partial(self._ask, "check", new), 0.1, _WAIT_S)
            self.verdicts.update(zip(new, (each or "wrong" for each in answers), strict=True))

    def suggest(self, word: str) -> Steps[list[str]]:
        if word not in self._suggestions:
            [answer] = yield from in_thread(partial(self._ask, "suggest", [word]), 0.3)
            self._suggestions[word] = answer or []
        return self._suggestions[word]

    def close(self) -> None:
        if process := self._process:
            self._process = None
            process.kill()
            with suppress(OSError):
                process.__exit__(None, None, None)

    def _ask(self, request: str, words: list[str]) -> list[Any]:
        """None answers for a word that has ended the process twice."""
        answers: list[Any] = []
        died_at = -1
        with self._lock:
            while len(answers) < len(words):
                process = self._process or self._start()
                assert process.stdin and process.stdout
                try:
                    process.stdin.write(json.dumps([request, *words[len(answers) :]]).encode() + b"\n")
                    process.stdin.flush()
                    while len(answers) < len(words):
                        answers.append(json.loads(process.stdout.readline()))
                except (OSError, ValueError):
                    self.close()
                    if died_at == len(answers):
                        answers.append(None)
                    else:
                        died_at = len(answers)
        return answers

    def _start(self) -> "subprocess.Popen[bytes]":
        try:
            # In a session of its own, it gets none of the terminal's signals.
            self._process = process = subprocess.Popen(
                [sys.executable, "-P", Path(__file__).with_name("worker.py"), self._path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
            assert process.stdout
            trouble = json.loads(process.stdout.readline() or '"Hunspell stopped on reading it"')
        except (OSError, ValueError) as error:
            trouble = str(error)
        if trouble:
            self.close()
            raise CannotSpell(visible(f"the dictionary {self._path} cannot be used: {trouble}"))
        return process


@cache
def dictionary_at(path: Path) -> Dictionary:
    """One for all the documents of this process."""
    dictionary = Dictionary(path)
    atexit.register(dictionary.close)
    return dictionary
