"""Putting other words in place of a match while the markup in and around it stays whole."""

import re
from collections.abc import Iterator
from itertools import pairwise, takewhile
from typing import NamedTuple

from editor.find.phrase import Phrase, Surroundings
from editor.markup.markup import WORDED, Inline
from editor.markup.reading import Reading
from editor.text.cells import cell_count

_ONLY_WORDS = re.compile(r"""(?:[^\W_]|[\s'’"“”.,;!?-])+""")
_DELIMITER = re.compile(r"[\W_]+|\\[a-zA-Z]+\{|</?[a-z]+>")
_AS_GOOD_AS_A_SPACE = re.compile(r"[\s>~]+|\\[ ,;:]")
_OPENER = re.compile(r".*[{[(]|<[a-z].*", re.DOTALL)
_CLOSER = re.compile(r"[])}]|</")


class Rewording(NamedTuple):
    start: int
    stop: int
    text: str


def reworded(phrase: Phrase, around: Surroundings, match: range, new: str) -> Rewording | None:
    """The edit of `around.source` that makes the match read as `new`, or None if plait sees no safe one.

    Whoever spells out markup in the phrase is editing the markup, and gets just what they asked for.
    """
    edit = _reading_as(phrase, around, match, new)
    if edit is None or not (_ONLY_WORDS.fullmatch(phrase.words) and any(map(str.isalnum, phrase.words))):
        return edit
    return None if _is_relied_on(around, edit) else edit


def _is_relied_on(around: Surroundings, edit: Rewording) -> bool:
    """Whether the edit would change a reference's name, or push a title or a table out of line."""
    source = around.source
    kind = around.reading.lines[source.count("\n", 0, edit.start)].kind
    if kind not in WORDED:
        return False
    if any(start < edit.stop and edit.start < stop for start, stop in around.references):
        return True
    is_ruled = kind != "prose" and around.is_ruled
    return is_ruled and cell_count(edit.text) != cell_count(source[edit.start : edit.stop])


def _reading_as(phrase: Phrase, around: Surroundings, match: range, new: str) -> Rewording | None:
    start, stop, source = match.start, match.stop, around.source
    plain = Rewording(start, stop, new)
    near = [each for each in around.hidden if each.start <= stop and each.stop >= start]
    is_written_so = source[start:stop].casefold() == phrase.words.casefold()
    is_parted = not is_written_so and _is_parted(around, match, near)
    if not (near or is_parted) or (is_written_so and not _ONLY_WORDS.fullmatch(phrase.words)):
        return plain
    for each in near:
        if (
            each.start < start < each.stop
            or each.start < stop < each.stop
            or (is_written_so and each.start < stop and each.stop > start)
        ):
            is_free = _is_comment(around, each) or not any(map(str.isalnum, phrase.words))
            return plain if is_free and not is_parted else None

    def read(text: str) -> str:
        return "".join(Reading(phrase.markup, text.split("\n"), phrase.markup.start).text().split())

    before, after = ("".join(around.reading.text(*each).split()) for each in ((0, start), (stop, None)))
    wanted = {before + words + after for words in ("".join(new.split()), read(new))}
    for edit in _edits(around, match, near, new, is_parted=is_parted):
        if read(source[: edit.start] + edit.text + source[edit.stop :]) in wanted:
            return edit
    return None


def _is_parted(around: Surroundings, match: range, near: list[Inline]) -> bool:
    """Whether more than a space parts the words: the end of a heading, an item or a cell, or a hard break."""
    source = around.source
    lines = around.reading.lines[source.count("\n", 0, match.start) : source.count("\n", 0, match.stop) + 1]
    return any(
        not (line.joins or above.kind == line.kind == "comment") for above, line in pairwise(lines)
    ) or any(
        reads == " " and not _AS_GOOD_AS_A_SPACE.fullmatch(source, start, stop)
        for start, stop, _, reads in near
        if match.start <= start and stop <= match.stop
    )


def _is_comment(around: Surroundings, inline: Inline) -> bool:
    line = around.reading.lines[around.source.count("\n", 0, inline.start)]
    return inline.role == "comment" or line.kind == "comment"


def _edits(
    around: Surroundings, match: range, near: list[Inline], new: str, *, is_parted: bool
) -> Iterator[Rewording]:
    """From the least change to the most. Links, notes, citations and comments are never dropped."""
    start, stop, source = match.start, match.stop, around.source

    def written(inline: Inline) -> str:
        return source[inline.start : inline.stop]

    marks = [each for each in near if each.reads == ""]
    inside = [each for each in marks if start <= each.start and each.stop <= stop]
    if (inside or is_parted) and (by_word := _word_by_word(source, match, near, new)) is not None:
        yield Rewording(start, stop, by_word)
    if is_parted:
        return
    for dropped in [marks, inside] if not new else [inside]:
        signs = "".join(map(written, dropped))
        tags = [(f"<{name}>", f"</{name}>") for name in re.findall("([a-z]+)>", signs)]
        pairs = [("{", "}"), ("[", "]"), ("(", ")"), *tags]
        is_balanced = all(signs.count(left) == signs.count(right) for left, right in pairs)
        if is_balanced and all(_DELIMITER.fullmatch(written(each)) for each in dropped):
            first, last = (
                min([start, *(each.start for each in dropped)]),
                max([stop, *(each.stop for each in dropped)]),
            )
            yield Rewording(first, last, new)
    # What closes within the match goes after the new words, and what opens goes before.
    for count in range(len(inside) + 1):
        opening, closing = [*map(written, inside[:count])], [*map(written, inside[count:])]
        if not any(map(_OPENER.fullmatch, closing)) and not any(map(_CLOSER.match, opening)):
            yield Rewording(start, stop, "".join([*opening, new, *closing]))


def _word_by_word(source: str, match: range, near: list[Inline], new: str) -> str | None:
    """Each new word in an old one's place, with any extra ones at the first that differs."""
    masked = list(source[match.start : match.stop])
    for start, stop, _, reads in near:
        if match.start <= start and stop <= match.stop:
            masked[start - match.start : stop - match.start] = ("x" if (reads or "").strip() else " ") * (
                stop - start
            )
    old, words = list(re.finditer(r"\S+", "".join(masked))), new.split(" ")
    extra = len(words) - len(old)
    if extra < 0 or not old or not all(words):
        return None
    text = source[match.start : match.stop]
    same = takewhile(
        lambda pair: pair[0][0].casefold() == pair[1].casefold(), zip(old[:-1], words, strict=False)
    )
    at = len(list(same))
    words[at : at + extra + 1] = [" ".join(words[at : at + extra + 1])]
    for place, word in reversed(list(zip(old, words, strict=True))):
        text = text[: place.start()] + word + text[place.end() :]
    return text
