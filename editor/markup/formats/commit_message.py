"""A commit message: a subject, a body, trailers, git's comments, and perhaps a diff below the scissors."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

from editor.markup.formats.diff import MARKUP as DIFF
from editor.markup.formats.git_comments import SCISSORS, GitFile, sign_in
from editor.markup.formats.plain import MARKUP as PLAIN
from editor.markup.markup import BLANK_LINE, Line

_SUBJECT_CELLS, _BODY_CELLS = 50, 72
_TRAILER = re.compile(
    r"(?:[A-Z][A-Za-z]*(?:-[A-Za-z]+)+|Fixes|Closes|Resolves|Refs|Link|Bug|Cc|BREAKING CHANGE): "
    r"|\(cherry picked from |\[\d+\]:? "
)


class Open(NamedTuple):
    has_subject: bool = False
    sign: str = "#"
    diff: int | None = None
    """Below the scissors, the diff's own state."""


class CommitMessage(GitFile[Open]):
    name = "commit_message"
    start = Open()
    counts_verbatim = False
    has_quote_marks = True
    has_width_limits = True

    def scan(self, lines: Sequence[str], state: Open) -> tuple[list[Line], Open]:
        if state.diff is not None:
            scanned, diff = DIFF.scan(lines, state.diff)
            return [*map(partial(_dropped, sign=state.sign), lines, scanned)], state._replace(diff=diff)
        cut = next((at for at, text in enumerate(lines) if SCISSORS.fullmatch(text)), len(lines))
        state = state._replace(sign=sign_in(lines) or state.sign)
        scanned = []
        for kind, run in groupby(lines[:cut], partial(_kind, sign=state.sign)):
            texts = list(run)
            if kind == "comment":
                scanned += [Line("comment")] * len(texts)
            elif kind == "blank":
                most_cells = _BODY_CELLS if state.has_subject else _SUBJECT_CELLS
                scanned += [BLANK_LINE._replace(most_cells=most_cells)] * len(texts)
            else:
                if not state.has_subject:
                    scanned.append(Line("heading", most_cells=_SUBJECT_CELLS))
                    texts, state = texts[1:], state._replace(has_subject=True)
                scanned += [Line("fixed")] * len(texts) if kind == "trailer" else _body(texts)
        if cut < len(lines):
            below, state = self.scan(lines[cut:], state._replace(sign=lines[cut][0], diff=DIFF.start))
            scanned += below
        return scanned, state

    def may_break(self, before: str, after: str) -> bool:
        """Git would drop a line that began with its comment sign, whichever that is."""
        return PLAIN.may_break(before, after) and not (
            after.startswith(tuple(";@!$^&:")) or _TRAILER.match(after)
        )


def _dropped(text: str, line: Line, sign: str) -> Line:
    """A line below the scissors. Not even a heading there is a word of the message."""
    if f"{text} ".startswith(f"{sign} "):
        return Line("comment")
    return Line("verbatim", role="heading") if line.kind == "heading" else line


def _kind(text: str, sign: str) -> str:
    if not text.strip(" \t"):
        return "blank"
    return "comment" if text[0] == sign else "trailer" if _TRAILER.match(text) else "body"


def _body(texts: list[str]) -> list[Line]:
    """Indented text is quoted output or code, which keeps its lines and may run long."""
    return [
        Line("fixed")
        if text.startswith(("    ", "\t")) and not line.depth
        else line._replace(most_cells=_BODY_CELLS, level=0, title="")
        for text, line in zip(texts, PLAIN.scan(texts, PLAIN.start)[0], strict=True)
    ]


MARKUP = CommitMessage()
