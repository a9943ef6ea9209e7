"""The comments in the files that git hands to an editor."""

import re
from collections.abc import Iterable
from itertools import islice
from typing import Generic

from editor.markup.markup import Markup, State

SCISSORS = re.compile(r"\S -{24} >8 -{24}")
"""Git drops all that follows this line."""
_OTHER_SIGNS = ";@!$%^&|:"  # those that `core.commentChar = auto` tries
_LINES_SEARCHED = 1000


def sign_in(lines: Iterable[str]) -> str | None:
    """The comment sign, if git's own instructions are among these lines.

    `core.commentChar` may change it from `#`. The instructions show how, in any language: they have a line
    that is the sign alone, under one that it opens.
    """
    above = ""
    for text in lines:
        if SCISSORS.fullmatch(text) or (
            len(text) == 1 and text in f"#{_OTHER_SIGNS}" and above[:2] == f"{text} "
        ):
            return text[0]
        above = text
    return None


class GitFile(Markup[State], Generic[State]):
    comment = "#", ""
    wants_full_width = True

    def comment_in(self, lines: Iterable[str]) -> tuple[str, str]:
        return sign_in(islice(lines, _LINES_SEARCHED)) or "#", ""
