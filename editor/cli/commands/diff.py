"""`plait diff`: word by word for a reader, or unified for `patch`."""

import os
from argparse import Namespace
from collections.abc import Callable
from itertools import zip_longest
from typing import TYPE_CHECKING

from editor.cli import output, progress, word_marks
from editor.cli.layout import wrap
from editor.cli.open_documents import opened
from editor.diff.unified import unified_diff
from editor.diff.word_diff import changed_places
from editor.document import Document
from editor.errors import BadRequest, TooEarly
from editor.text.cells import cell_count
from editor.text.encodings import Encoding, encode
from editor.text.lines import Lines
from editor.types import Text

if TYPE_CHECKING:
    from editor.types import ChapterChange

_GUTTER = " │ "
_MIN_COLUMN_CELLS = 10
_EXCERPT_WORDS = 12


def diff(arguments: Namespace) -> None:
    is_for_reader = wants_words(arguments)
    with opened(arguments.file) as document:
        old = document.resolve(or_beginning(document.resolve, arguments.rev))
        new = (
            document.commit()
            if arguments.new is None
            else document.resolve(or_beginning(document.resolve, arguments.new))
        )
        if is_for_reader:
            say_comparison(document, old, new, arguments.side_by_side)
        else:
            before, after = ((document.text(at), document.encoding(at)) for at in (old, new))
            write_patch(before, after, patch_name(arguments.file))


def or_beginning(resolve: Callable[[str], str], rev: str) -> str:
    """The REV; or for a time before the history began, its first version, with a remark."""
    try:
        resolve(rev)
    except TooEarly as error:
        output.warn(f"{error}; comparing with the beginning")
        return error.first
    return rev


def wants_words(arguments: Namespace) -> bool:
    is_asked = arguments.words or arguments.side_by_side
    if is_asked and arguments.unified:
        raise BadRequest("give either --unified or a comparison by words, not both")
    return bool(is_asked or (output.is_terminal() and not arguments.unified))


def patch_name(path: str) -> str:
    """The name by which `patch -p1` finds the file from here; or, as it will not go up, from its folder."""
    folder, name = os.path.split(path)
    for spelling in os.path.realpath(folder), os.path.abspath(folder):
        relative = os.path.relpath(os.path.join(spelling, name))
        if not relative.startswith(os.pardir + os.sep):
            return relative
    return name


def write_patch(old: tuple[str, Encoding] | None, new: tuple[str, Encoding] | None, name: str) -> None:
    """A side is None where there is no such file."""
    if output.is_terminal():
        before, after = (side[0] if side else "" for side in (old, new))
    else:  # `patch` works on bytes, byte order mark and all, and Latin-1 carries any byte unchanged
        before, after = (
            b"".join(encode([side[0]], side[1])).decode("latin-1") if side else "" for side in (old, new)
        )
        name = os.fsencode(name).decode("latin-1")
    lines = unified_diff(
        before, after, f"a/{name}" if old else os.devnull, f"b/{name}" if new else os.devnull
    )
    if output.is_terminal():
        for line in lines:
            output.write_text(line)
    else:
        output.write_bytes(line.encode("latin-1") for line in lines)


def say_comparison(
    document: Document, old: str, new: str, side_by_side: bool, chapter: "ChapterChange | None" = None
) -> None:
    with progress.shown("comparing"):
        differences = document.compare(old, new)
    old_text, new_text = document.view(old), document.view(new)
    if document.encoding(old) != document.encoding(new):
        labels = f"{document.encoding(old).label} → {document.encoding(new).label}"
        output.say_styled((f"encoding: {labels}", "heading"))
    elif not differences:
        output.warn("the two versions have the same text")
    for difference in differences:
        before, after = _body(old_text, difference.old_lines), _body(new_text, difference.new_lines)
        places = (
            f"line {lines[0] + 1}"
            for lines in (difference.old_lines, difference.new_lines)
            if lines[0] < lines[1]
        )
        kind, heading = difference.kind, f"{difference.kind}: {' → '.join(dict.fromkeys(places))}"
        if crossing := chapter and chapter.crossings.get(difference):
            heading += f", {crossing.described(kind)}"
            if kind == "added" and crossing.is_reworded(after):
                kind, before = "reworded", crossing.text
            elif crossing.is_whole:
                kind = "moved"
        output.say_styled((heading, "heading"))
        if kind in ("moved", "rewrapped"):
            words = (after or before).split(maxsplit=_EXCERPT_WORDS)
            _say_rows([(" ".join(words[:_EXCERPT_WORDS]) + " …" * (len(words) > _EXCERPT_WORDS), "faint")])
        else:
            is_reworded = kind.endswith("reworded")
            changes = changed_places(before, after, document.markup, must_differ=is_reworded)
            if side_by_side:
                _say_columns(
                    word_marks.one_side(before, changes, is_new=False),
                    word_marks.one_side(after, changes, is_new=True),
                )
            else:
                _say_rows(word_marks.inline(before, after, changes))
        output.say("")


def _body(text: Text, lines: Lines) -> str:
    return "\n".join(text.lines(*lines)).strip("\n")


def _say_rows(spans: list[output.Styled]) -> None:
    for row in wrap(word_marks.abridged(spans), output.columns() if output.is_terminal() else None):
        output.say_styled(*row)


def _say_columns(*sides: list[output.Styled]) -> None:
    width_cells = max(_MIN_COLUMN_CELLS, (output.columns() - len(_GUTTER)) // 2)
    for left, right in zip_longest(
        *(wrap(word_marks.abridged(side), width_cells) for side in sides), fillvalue=()
    ):
        padding = " " * (width_cells - sum(cell_count(text) for text, _ in left))
        output.say_styled(*left, (padding, "plain"), (_GUTTER, "faint"), *right)
