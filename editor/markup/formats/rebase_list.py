"""The list of steps that `git rebase -i` offers. Each line is an item, and so moves alone."""

import re
from collections.abc import Iterable, Sequence

from editor.markup.formats.git_comments import GitFile, sign_in
from editor.markup.markup import BLANK_LINE, Inline, Line

_STEP = re.compile(r"\s*([a-z-]+)(?:\s+-[cC])?(?:\s+([0-9a-f]{4,64})\b)?")


class RebaseList(GitFile[None]):
    name = "rebase_list"
    start = None
    item_marker = "(?!)"

    def scan(self, lines: Sequence[str], state: None) -> tuple[list[Line], None]:
        are_steps = [text.lstrip()[:1].isalnum() for text in lines]
        # A step that is commented out moves with the rest, but none may stray into git's instructions.
        is_list = any(are_steps) or not sign_in(lines)
        return [
            Line("fixed" if is_step else "comment", depth=int(is_list), opens_item=is_list)
            if text.strip(" \t")
            else BLANK_LINE
            for text, is_step in zip(lines, are_steps, strict=True)
        ], None

    def inlines(self, block: str) -> Iterable[Inline]:
        if step := _STEP.match(block):
            yield Inline(*step.span(1), "link" if step[1] in ("p", "pick") else "heading")
            if step[2]:
                yield Inline(*step.span(2), "code")


MARKUP = RebaseList()
