"""`plait spell`, for a file or a book."""

import os
from argparse import Namespace
from typing import Any

from editor.cli import output, progress
from editor.cli.open_books import opened_book
from editor.cli.open_documents import opened, require_known
from editor.document import Document
from editor.types import Misspelling

_SHOWN_SUGGESTIONS = 3
_UNSAVED = "this includes work that is not saved, so lines may differ from those on disk"


def spell(arguments: Namespace) -> int:
    found = _misspellings(arguments.file, language=arguments.language, suggest=not arguments.no_suggestions)
    if arguments.json:
        output.say_json(map(_as_json, found))
    for each in () if arguments.json else found:
        rights = ", ".join(each.suggestions[:_SHOWN_SUGGESTIONS])
        output.say_styled(
            (f"{each.file}:{each.line + 1}:{each.column + 1}: ", "faint"),
            (each.word, "heading"),
            (rights and f" ({rights})", "plain"),
        )
    return int(bool(found))


def _misspellings(path: str, **options: Any) -> list[Misspelling]:
    if os.path.isdir(path):
        with opened_book(path) as book:
            if book.unsaved():
                output.warn(_UNSAVED)
            with progress.shown("checking") as tell:
                return book.spell(progress=tell, **options)
    require_known(path)
    # A file that plait has never seen is checked without giving it a history.
    with opened(path) if Document.has_history(path) else Document.open(path, history=False) as document:
        if document.has_unsaved_work():
            output.warn(_UNSAVED)
        with progress.shown("checking") as tell:
            return document.spell(progress=tell, **options)


def _as_json(each: Misspelling) -> dict[str, object]:
    return {
        "file": each.file,
        "line": each.line + 1,
        "column": each.column + 1,
        "word": each.word,
        "suggestions": each.suggestions,
    }
