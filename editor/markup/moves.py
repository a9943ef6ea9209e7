"""Moves of paragraphs and list items that leave every line what it was: prose, code or part of an item."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from editor.markup.markup import WORDED, LineKind, Markup, in_paragraphs


class _Shape(NamedTuple):
    text: str
    kind: LineKind
    depth: int


def scan_alike(markup: Markup[Any], state: Hashable, old: Sequence[str], new: Sequence[str]) -> bool:
    """Whether lines that begin in `state` are each what they were, once reordered and renumbered."""
    return Counter(_shapes(markup, state, old)) == Counter(_shapes(markup, state, new))


def has_room_above(markup: Markup[Any], state: Hashable, paragraph: Sequence[str]) -> bool:
    """Whether prose could stand above a paragraph: not so inside a fence, a comment or a list item."""
    prose, *rest = _shapes(markup, state, ["Some words.", "", *paragraph])
    return prose.kind == "prose" and not prose.depth and rest == _shapes(markup, state, paragraph)


def _shapes(markup: Markup[Any], state: Hashable, texts: Sequence[str]) -> list[_Shape]:
    shapes = []
    for paragraph in in_paragraphs(texts):
        lines, state = markup.scan(paragraph, state)
        for text, line in zip(paragraph, lines, strict=True):
            if text.strip(" \t"):
                kind = "prose" if line.kind in WORDED else line.kind
                shapes.append(_Shape(text.lstrip(" \t0123456789"), kind, line.depth))
    return shapes
