"""`plait diff` of a book: chapter by chapter for a reader, or one patch."""

import os
from argparse import Namespace

from editor.book import Book
from editor.cli import output, progress
from editor.cli.commands.diff import or_beginning, patch_name, say_comparison, wants_words, write_patch
from editor.cli.open_books import opened_book
from editor.text.plurals import counted
from editor.types import ChapterChange


def diff(arguments: Namespace) -> None:
    is_for_reader = wants_words(arguments)
    with opened_book(arguments.file) as book:
        arguments.rev = or_beginning(book.resolve, arguments.rev)
        arguments.new = arguments.new and or_beginning(book.resolve, arguments.new)
        with progress.shown("comparing"):
            changes = book.compare(arguments.rev, arguments.new)
        if not is_for_reader:
            _write_patch(book, changes, arguments)
            return
        for change in changes:
            _say_change(book, change, arguments.side_by_side)
    if not changes:
        output.warn("the two versions have the same text")


def _say_change(book: Book, change: ChapterChange, side_by_side: bool) -> None:
    names = " → ".join(dict.fromkeys(filter(None, (change.old_path, change.new_path))))
    heading = f"{names}: {', '.join(change.kinds)}"
    old, new = change.old_version, change.new_version
    if old and new and "edited" not in change.kinds:
        output.say_styled((heading, "heading"))
        return
    with book.reader(change.chapter) as reader:
        if old and new:
            output.say_styled((heading, "heading"))
            say_comparison(reader, old, new, side_by_side, change)
        else:
            moves = [crossing.described(change.kinds[0]) for crossing in change.crossings.values()]
            words = counted(reader.count(old or new), "word")
            output.say_styled((", ".join([heading, words, *moves]), "heading"))


def _write_patch(book: Book, changes: list[ChapterChange], arguments: Namespace) -> None:
    """By path, so that a renamed chapter is one file removed and another added."""
    paths = dict.fromkeys(path for each in changes for path in (each.old_path, each.new_path) if path)
    old, new = (
        {file.path: file for file in book.files(at, only=paths)} for at in (arguments.rev, arguments.new)
    )
    is_below = not os.path.relpath(book.folder).startswith(os.pardir)
    for path in paths:
        before, after = (file and (file.text, file.encoding) for file in (old.get(path), new.get(path)))
        write_patch(before, after, patch_name(os.path.join(arguments.file, path)) if is_below else path)
