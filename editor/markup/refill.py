"""Refilling hard-wrapped prose to a width, changing only where its lines break."""

import re
from collections.abc import Hashable, Iterable, Iterator
from itertools import accumulate, chain, pairwise
from typing import Any, NamedTuple

from editor.markup.markup import WORDED, LineKind, Markup, in_paragraphs
from editor.markup.reading import Reading
from editor.text.breaks import clings, may_break_unspaced, meet_unspaced
from editor.text.cells import cell_count

_TAB_CELLS = 4
_CONTEXT_CHARS = 40
_SPACES = re.compile(r"[ \t]+")
_OWN_LINE = re.compile(r"[\u3000\u2003・●■◆※①-⑳]|[—–―] ")
"""What opens a paragraph, an item or a speech for a reader, though no markup knows it."""
_HELD = "\0"
"""In a mask of the text, stands for each character of markup that must stay on one line."""


class Refilled(NamedTuple):
    """One paragraph, before and after."""

    old: list[str]
    new: list[str]
    kept_kinds: list[LineKind]
    """The kind of each line that was left alone, blank ones aside. It is "prose" where plait was unsure."""


def rewrap(
    lines: Iterable[str], width_cells: int, markup: Markup[Any], state: Hashable, below: Iterable[str] = ()
) -> Iterator[Refilled]:
    """Each paragraph of `lines`, which begin in `state`, with its prose refilled. O(length).

    A word wider than the line is not cut. A paragraph that would scan or read otherwise is left alone.
    `below` is the rest of the text, of which one paragraph at most is read.
    """
    for old, following in pairwise(chain(in_paragraphs(lines), [[]])):
        before = Reading(markup, old, state)
        new = _refilled(before, width_cells)
        is_safe = (
            new == old
            or not markup.is_known
            or _means_the_same(before, Reading(markup, new, state), following or below)
        )
        kinds = (line.kind for text, line in zip(old, before.lines, strict=True) if text.strip())
        left_out = ("blank", "prose") if is_safe else ("blank",)
        kept = [kind for kind in kinds if kind not in left_out]
        yield Refilled(old, new if is_safe else old, kept)
        state = before.state_after


def _means_the_same(before: Reading, after: Reading, below: Iterable[str]) -> bool:
    markup = before.markup
    if _meaning(before) != _meaning(after):
        return False
    if before.state_after == after.state_after:
        return True
    # A one-line note in reStructuredText leaves its indent for the next paragraph to settle.
    following = next(in_paragraphs(below), [])
    if not "".join(following).strip():
        return True
    return markup.scan(following, before.state_after) == markup.scan(following, after.state_after)


def _meaning(reading: Reading) -> list[object]:
    """Equal for paragraphs that differ only in the soft line ends of their prose."""
    meaning: list[object] = [line._replace(hang="") for line in reading.lines if not line.joins]
    for _, indexes, block in reading.blocks():
        inlines = reading.markup.inlines(block) if reading.lines[indexes.start].kind in WORDED else ()
        marked = sorted((start, stop, role) for start, stop, role, _ in inlines)
        meaning += ["".join(block.split()), *((role, "".join(block[a:b].split())) for a, b, role in marked)]
    return meaning


def _refilled(reading: Reading, width_cells: int) -> list[str]:
    new: list[str] = []
    for _, indexes, block in reading.blocks():
        texts, lines = (
            reading.texts[indexes.start : indexes.stop],
            reading.lines[indexes.start : indexes.stop],
        )
        if all(line.kind != "prose" for line in lines):
            new += texts
            continue
        held = list(block)
        for start, stop, _, reads in reading.markup.inlines(block):
            if reads is not None:
                held[start:stop] = _HELD * (stop - start)
        mask = "".join(held)
        offsets = list(accumulate((len(text) + 1 for text in texts), initial=0))
        firsts = [
            at
            for at, line in enumerate(lines)
            if not (at and line.joins and lines[at - 1].kind == "prose" and mask[offsets[at] - 1] == "\n")
            or _stands_alone(texts[at - 1], texts[at][line.start :])
        ]
        hang = ""
        for first, stop in pairwise([*firsts, len(lines)]):
            hang = hang if lines[first].joins else lines[first].hang
            bodies = [
                (texts[at][lines[at].start :], mask[offsets[at] + lines[at].start : offsets[at + 1] - 1])
                for at in range(first, stop)
            ]
            words = _words(bodies, reading.markup) if lines[first].kind == "prose" else []
            if not words:
                new += texts[first:stop]
                continue
            new += _filled(words, texts[first][: lines[first].start], hang, width_cells)
            new[-1] += bodies[-1][0][len(bodies[-1][1].rstrip(" \t")) :]  # last spaces may be a hard break
    return new


def _stands_alone(above: str, words: str) -> bool:
    """A dash that follows half a sentence is only where an earlier wrap happened to fall."""
    opener = _OWN_LINE.match(words)
    return opener is not None and (len(opener[0]) == 1 or above.rstrip().endswith(tuple('.!?…:»”"')))


def _may_break(before: str, gap: str, after: str, markup: Markup[Any]) -> bool:
    # A space that the writer put between Chinese characters would not come back at the next rewrap.
    if gap and meet_unspaced(before, after):
        return False
    is_held = _OWN_LINE.match(after) or clings(before + gap + after, len(before + gap))
    return not is_held and markup.may_break(before, after)


def _words(bodies: list[tuple[str, str]], markup: Markup[Any]) -> list[tuple[str, str]]:
    """The runs of text that stay on one line, each after the space, or nothing, that comes before it."""
    parts: list[tuple[str, str]] = []
    for body, body_mask in bodies:
        start, stop = len(body_mask) - len(body_mask.lstrip(" \t")), len(body_mask.rstrip(" \t"))
        if parts and not meet_unspaced(parts[-1][0], body[start:]):
            parts.append((" ", " "))
        parts.append((body[start:stop], body_mask[start:stop]))
    text, mask = ("".join(each) for each in zip(*parts, strict=True))
    gaps = [match.span() for match in _SPACES.finditer(mask)]
    if not text.isascii():
        gaps += [
            (at, at) for at in range(1, len(mask)) if mask[at] > "\u2000" and may_break_unspaced(mask, at)
        ]
    words: list[tuple[str, str]] = []
    for (gap_start, start), (stop, _) in pairwise([(0, 0), *sorted(gaps), (len(text), len(text))]):
        gap, word = " " * (start > gap_start), text[start:stop]
        before, after = (
            text[max(0, gap_start - _CONTEXT_CHARS) : gap_start],
            text[start : start + _CONTEXT_CHARS],
        )
        if words and not _may_break(before, gap, after, markup):
            words[-1] = words[-1][0], words[-1][1] + gap + word
        elif word:
            words.append((gap, word))
    return words


def _filled(words: list[tuple[str, str]], opening: str, hang: str, width_cells: int) -> list[str]:
    filled = [opening + words[0][1]]
    used_cells = _cells(filled[0])
    for gap, word in words[1:]:
        used_cells += len(gap) + _cells(word)
        if used_cells <= width_cells:
            filled[-1] += gap + word
        else:
            filled.append(hang + word)
            used_cells = _cells(filled[-1])
    return filled


def _cells(text: str) -> int:
    return cell_count(text.expandtabs(_TAB_CELLS))
