"""Unified diffs: patches, the hunk that `git add -p` offers, and the foot of `git commit -v`."""

import re
from collections.abc import Sequence

from editor.markup.markup import BLANK_LINE, Line, Markup

_HUNK = re.compile(r"(@@+) -\d")
_CONTEXT, _HEADER = Line("verbatim"), Line("syntax")
_ADDED, _REMOVED = Line("verbatim", role="added"), Line("verbatim", role="removed")


class Diff(Markup[int]):
    """The state is how many columns of signs the open hunk has: 0 outside one, and more than 1 for a merge.

    A hunk's own count of lines is not trusted, since editing it by hand leaves that stale.
    """

    name = "diff"
    start = 0
    wants_full_width = True
    item_marker = "(?!)"

    def scan(self, lines: Sequence[str], state: int) -> tuple[list[Line], int]:
        scanned = []
        for index, text in enumerate(lines):
            line = _CONTEXT
            if not text.strip(" \t"):
                line = BLANK_LINE
            elif hunk := _HUNK.match(text):
                line, state = Line("verbatim", role="link"), len(hunk[1]) - 1
            elif text.startswith("diff "):
                line, state = Line("heading", level=1, title=text.rpartition(" b/")[2]), 0
            elif _names_files(lines[index : index + 3], state):
                line, state = _HEADER, 0
            elif text.startswith("#"):
                line = Line("comment")
            elif state and text[0] in "+- \\" and text != "-- ":  # that one opens a mail's signature
                line = _REMOVED if "-" in text[:state] else _ADDED if "+" in text[:state] else _CONTEXT
            else:
                line, state = _HEADER if text.startswith(("+++ ", "index ")) else _CONTEXT, 0
            scanned.append(line)
        return scanned, state


def _names_files(lines: Sequence[str], sign_columns: int) -> bool:
    """Within a hunk, `--- ` may well be a removed line that began with two hyphens."""
    openings = [text[:4] for text in lines]
    return openings[0] == "--- " and (not sign_columns or openings[1:] == ["+++ ", "@@ -"])


MARKUP = Diff()
