"""Letting a screen stay alive, and give up, while a long comparison or merge is worked out.

Nearly all of the time goes on strings alone, so that part can run in another thread. The engine cannot: a
request that has waited long enough is dropped, and made again once the answer that it needs is ready.
"""

import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, wait
from contextvars import ContextVar
from threading import Thread
from typing import Any, TypeVar

Result = TypeVar("Result")
_Paragraphs = Sequence[tuple[int, str]]

FIRST_WAIT_S = 0.15
_WAIT_S = 0.01
_CHARS_PER_S = 5e6
"""Only for guessing the share done."""


class _NotYet(Exception):
    def __init__(self, answer: Future[Any], texts: Sequence[_Paragraphs]) -> None:
        self.answer = answer
        self.expected_s = (1 + sum(len(text) for each in texts for _, text in each)) / _CHARS_PER_S


_Answers = list[tuple[object, Future[Any]]]
_answers: ContextVar[_Answers | None] = ContextVar("answers", default=None)


def worked_out(function: Callable[..., Result], *texts: _Paragraphs) -> Result:
    """`function(*texts)`, which must read nothing else. Call it only before anything has been changed."""
    answers = _answers.get()
    if answers is None:
        return function(*texts)
    question = function, texts
    answer = next((answer for asked, answer in answers if asked == question), None)
    if answer is None:
        answer = Future()
        answers.append((question, answer))
        Thread(target=_answer, args=(answer, function, texts), name="plait reconcile", daemon=True).start()
    if not wait([answer], FIRST_WAIT_S).done:
        raise _NotYet(answer, texts)
    result: Result = answer.result()
    return result


def _answer(answer: Future[Result], function: Callable[..., Result], texts: Sequence[_Paragraphs]) -> None:
    try:
        answer.set_result(function(*texts))
    except Exception as error:
        answer.set_exception(error)


def patiently(request: Callable[[], Result]) -> Generator[float, None, Result]:
    """Make a request that compares or merges, yielding a guessed share done. Stopping changes nothing."""
    answers: _Answers = []
    began_s = time.monotonic()
    while True:
        token = _answers.set(answers)
        try:
            return request()
        except _NotYet as not_yet:
            answer, expected_s = not_yet.answer, not_yet.expected_s
        finally:
            _answers.reset(token)
        while not wait([answer], _WAIT_S).done:
            spent_s = time.monotonic() - began_s
            yield spent_s / (spent_s + expected_s)
