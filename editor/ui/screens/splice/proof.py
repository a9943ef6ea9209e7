"""A splice as a printer's proof: the text that it would give, with what goes still standing in it."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, islice
from typing import Any

from editor.diff.alignment import longest_rise
from editor.diff.matching import match_paragraphs
from editor.markup.markup import Markup
from editor.text.lines import Lines, Position, count_line_ends, position_after
from editor.text.paragraphs import split_paragraphs
from editor.types import Text
from editor.ui.kit.marked import tracked

_ALIGNED_LINES = 5000
_COMPARED_CHARS = 100_000
_LEAST_SHARE_KEPT = 0.3
"""A paragraph that keeps less of its wording reads better as one that goes and one that comes."""


class Proof(Text):
    """Read by line only. Making one costs at most a few thousand lines, whatever the size of the splice."""

    def __init__(self, target: Text, onto: Lines, result: Text, markup: Markup[Any]) -> None:
        super().__init__(result.rope, result.runs)
        self.line_marks: list[tuple[int, int, str]] = []
        self.word_marks: list[tuple[Position, Position, str]] = []
        self._stretches: list[tuple[Text | list[str], int, int]] = []
        self._first_lines: list[int] = []
        self._count = self._compared_chars = 0
        self._markup = markup
        # The empty line after a text's last line end is not above anything.
        start = min(onto[0], target.line_count - (target.line(target.line_count - 1) == ""))
        self.incoming = start, max(start, result.line_count - (target.line_count - onto[1]))
        """The lines that the splice writes, in the result."""
        self._add(result, (0, start))
        if max(onto[1] - onto[0], self.incoming[1] - start) > _ALIGNED_LINES:
            self._add(target, onto, "removed")
            self._add(result, self.incoming, "added")
        else:
            self._add_aligned(target, onto, result)
        self._add(result, (self.incoming[1], result.line_count))
        self._target_shift, self._onto = self._count - target.line_count, onto

    @property
    def line_count(self) -> int:
        return self._count

    @property
    def first_change(self) -> Position:
        """Up to here, the proof and the result are the same."""
        first, stop, _ = self.line_marks[0] if self.line_marks else (self.incoming[0], 0, "")
        return self.word_marks[0][0] if self.word_marks and self.word_marks[0][0][0] < stop else (first, 0)

    def iter_lines(self, start: int = 0) -> Iterator[str]:
        first = bisect_right(self._first_lines, start) - 1
        for (text, low, high), line in zip(self._stretches[first:], self._first_lines[first:], strict=True):
            low += max(0, start - line)
            lines = text[low:] if isinstance(text, list) else text.iter_lines(low)
            yield from islice(lines, max(0, high - low))

    def state_above(self, line: int) -> None:
        """A proof's lines are not its rope's."""

    def target_line(self, line: int) -> int:
        """The line of the target that is, or is nearest to, a line of the proof."""
        return line if line < self._onto[0] else max(self._onto[0], line - self._target_shift)

    def _add(self, text: Text | list[str], lines: Lines, role: str = "") -> None:
        start, stop = lines
        if start >= stop:
            return
        self._stretches.append((text, start, stop))
        self._first_lines.append(self._count)
        if role:
            last = text[stop - 1] if isinstance(text, list) else text.line(stop - 1)
            self.line_marks.append(
                (self._count, self._count + max(1, stop - start - (not last.strip())), role)
            )
        self._count += stop - start

    def _add_aligned(self, target: Text, onto: Lines, result: Text) -> None:
        (old, old_starts), (new, new_starts) = _paragraphs(target, onto), _paragraphs(result, self.incoming)
        same = match_paragraphs(old, new).same
        pairs = [(was, now) for now, was in enumerate(same) if was is not None]
        in_order = [pairs[at] for at in longest_rise([was for was, _ in pairs])]
        old_next = new_next = 0
        for was, now in *in_order, (len(old), len(new)):
            self._add(target, (old_starts[old_next], old_starts[was]), "removed")
            self._add(result, (new_starts[new_next], new_starts[now]), "added")
            old_next, new_next = was + 1, now + 1
            if was == len(old):
                break
            lines = new_starts[now], new_starts[new_next]
            if old[was].rstrip() == new[now].rstrip():
                self._add(result, lines)
            elif not self._add_reworded(old[was], new[now]):
                self._add(target, (old_starts[was], old_starts[old_next]), "removed")
                self._add(result, lines, "added")

    def _add_reworded(self, old: str, new: str) -> bool:
        """Add one paragraph that holds both wordings, if that is easy to read and cheap to work out."""
        self._compared_chars += len(old) + len(new)
        if self._compared_chars > _COMPARED_CHARS:
            return False
        runs = tracked(old, new, self._markup)
        # A mere cut or addition reads well however large; a rewrite only while much of both is left.
        is_rewrite = len({role for _, role in runs if role}) > 1
        length = (max if is_rewrite else min)(len(old), len(new))
        if sum(len(words) for words, role in runs if not role) < _LEAST_SHARE_KEPT * length:
            return False
        end = self._count, 0
        for words, role in runs:
            start, end = end, position_after(end, words)
            if role:
                self.word_marks.append((start, end, role if role == "added-word" else "removed-word"))
        lines = "".join(words for words, _ in runs).split("\n")
        self._add(lines, (0, len(lines)), "added")
        return True


def _paragraphs(text: Text, lines: Lines) -> tuple[list[str], list[int]]:
    """The paragraphs in those lines, and the line at which each starts; then the line after the last."""
    paragraphs = split_paragraphs("".join(f"{line}\n" for line in text.lines(*lines)))
    starts = accumulate(map(count_line_ends, paragraphs), initial=lines[0])
    return [each[:-1] for each in paragraphs], list(starts)
