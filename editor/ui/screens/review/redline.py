"""The text under review as rows: open changes struck and tinted, decided ones as they will stand."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from editor.diff.word_diff import spacing_signs
from editor.markup.registry import markup_of
from editor.text.lines import with_line_ends
from editor.text.paragraphs import split_spacing
from editor.types import Comment, ProposedChange, Review
from editor.ui.kit.marked import Marked, clipped, plain, rows_of
from editor.ui.screens.comments import said_rows

_PASSAGES_KEPT = 200
_WORDS_AROUND = 9
_CHAPTER_CHARS, _CHAPTER_ROWS = 8000, 60
_RESHAPINGS = {
    "chapter added": "A new chapter, {}",
    "chapter removed": "{} is removed",
    "chapter renamed": "{} gets another name",
    "chapter excluded": "{} is left out of the manuscript",
    "chapter included": "{} is taken into the manuscript",
    "order": "The chapters come in another order",
    "line ends": "The line ends change, or the blank lines at the top or the bottom",
}


class RedlineRow(NamedTuple):
    runs: list[tuple[str, str, str]]
    """Words, their role, and the id of their change or ""."""


class ReviewRedline:
    """One file's passages; or, for a change that is in none, a page about that. Rows are made on demand."""

    def __init__(
        self, review: Review, change: ProposedChange, comments: Sequence[Comment], name: str
    ) -> None:
        self._review, self._file = review, change.file
        self._alone = change if review.passage_of(change) is None or change.kind in _RESHAPINGS else None
        self.count = 1 if self._alone else review.passage_count(change.file)
        self.comments = [each for each in comments if each.file == change.file and not each.resolved]
        markup = markup_of((change.file or name).rpartition("/")[2])
        self._reflow = markup if markup.is_known else None
        self._width, self._rows = 0, dict[int, list[RedlineRow]]()

    def passage_of(self, change: ProposedChange) -> int | None:
        """None if another redline shows it."""
        if self._alone or change.kind in _RESHAPINGS:
            return 0 if change is self._alone else None
        return self._review.passage_of(change) if change.file == self._file else None

    def comments_at(self, index: int) -> list[Comment]:
        start, stop = (0, 0) if self._alone else self._review.lines_of(self._file, index)
        stop += index == self.count - 1
        return [each for each in self.comments if start <= each.start[0] < stop and not self._alone]

    def surroundings(self, change: ProposedChange) -> str:
        """A few words on either side of a change within a paragraph, and a gap for it."""
        sides: list[str] = [""]
        for old, new, id_ in self._review.words(self._file, self.passage_of(change) or 0):
            if id_ == change.id:
                lead, trail = _gaps(new if new.strip() else old)
                sides[-1] += lead
                sides.append(trail)
            else:
                sides[-1] += old if id_ is None or self._review.decision(id_) in (None, "reject") else new
        above, below = (re.sub(r"\s+", " ", each).split(" ") for each in (sides[0], sides[-1]))
        return f"{' '.join(above[-_WORDS_AROUND:])}[…]{' '.join(below[:_WORDS_AROUND])}".strip()

    def forget(self) -> None:
        """Call after a decision."""
        self._rows.clear()

    def rows(self, index: int, width: int) -> list[RedlineRow]:
        """With a blank one last, unless nothing of the passage shows."""
        if width != self._width or len(self._rows) > _PASSAGES_KEPT:
            self._width, self._rows = width, {}
        if index not in self._rows:
            rows = self._page(self._alone, width) if self._alone else self._passage(index, width)
            for comment in self.comments_at(index):
                rows += [[("┆ ", "warning"), *each] for each in said_rows(comment, width - 2, quoted=True)]
            self._rows[index] = [
                RedlineRow([(text, *role.partition("@")[::2]) for text, role in each])
                for each in [*rows, []] * bool(rows)
            ]
        return self._rows[index]

    def _passage(self, index: int, width: int) -> list[Marked]:
        words = [*self._review.words(self._file, index)]
        old, new, _ = words[-1]
        words[-1] = words[-1]._replace(
            old=split_spacing(old)[0].rstrip(" "), new=split_spacing(new)[0].rstrip(" ")
        )
        runs = [
            run for old, new, change in words for run in self._runs(_flat(old), _flat(new), change) if run[0]
        ]
        for comment in self.comments_at(index):
            runs = _with_quote(runs, "" if comment.is_adrift else _flat(comment.quote))
        rows = rows_of(runs, width, reflow=self._reflow) if runs else []
        for old, _, change in filter(lambda each: each.old or each.new, words):
            if change and self._review.change(change).kind == "moved" and not self._review.decision(change):
                return [[("↕ moved from here" if old else "↕ moved to here", "faint")], *rows]
        return rows

    def _runs(self, old: str, new: str, change: str | None) -> Iterator[tuple[str, str]]:
        if change is None:
            yield old, ""
            return
        decision, tag = self._review.decision(change), f"@{change}"
        stands, role = (old, "warning") if decision == "reject" else (new, "good")
        if not (old + new).strip():
            yield from (_spacing(old, new, tag) if decision is None else [("‸", role + tag), (stands, "")])
        elif decision is None:
            lead, trail = _gaps(new if new.strip() else old)
            yield from (
                (lead, ""),
                (old.strip(), "struck" + tag),
                (" " * bool(old.strip() and new.strip()), ""),
            )
            yield from ((new.strip(), "added-word" + tag), (trail, ""))
        elif stands.strip():
            lead, trail = _gaps(stands)
            yield from ((lead, ""), (stands.strip(), role + tag), (trail, ""))
        else:
            yield from (("‸", role + tag), (stands, ""))

    def _page(self, change: ProposedChange, width: int) -> list[Marked]:
        tag, decision = f"@{change.id}", self._review.decision(change)
        title = _RESHAPINGS.get(change.kind, change.kind).format(change.file)
        rows = rows_of([(title, "title" + tag)], width)
        for text, role, stands in (change.old, "struck", "reject"), (change.new, "added-word", "accept"):
            if text and decision in (None, stands):
                shown = "" if decision else role
                body = rows_of([(plain(text[:_CHAPTER_CHARS]), shown)], width, reflow=self._reflow)
                rows += [[], *clipped(body, _CHAPTER_ROWS)]
        return rows


def _flat(text: str) -> str:
    return with_line_ends(text, "\n").replace("\t", "    ")


def _gaps(text: str) -> tuple[str, str]:
    return text[: len(text) - len(text.lstrip())], text[len(text.rstrip()) :]


def _spacing(old: str, new: str, tag: str) -> Marked:
    """A paragraph's end is a pilcrow, and other white space has the signs that comparing uses."""
    was_break, is_break = (gap.count("\n") > 1 for gap in (old, new))
    if was_break != is_break:
        return [(" ¶", ("struck" if was_break else "added-word") + tag), (new, "")]
    gone, come = (spacing_signs(gap, in_one_line=True) for gap in (old, new))
    return [(gone, "struck" + tag), (come, "added-word" + tag), ("\n" * ("\n" in new), "")]


def _with_quote(runs: Marked, quote: str) -> Marked:
    """A comment's words tinted, if they stand once and no change cuts them."""
    if quote and "".join(text for text, _ in runs).count(quote) == 1:
        for at, (text, role) in enumerate(runs):
            above, found, below = text.partition(quote)
            if found and not role:
                return [*runs[:at], (above, ""), (quote, "commented"), (below, ""), *runs[at + 1 :]]
    return runs
