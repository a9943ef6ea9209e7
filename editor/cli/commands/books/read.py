"""Commands that read a book's history."""

from argparse import Namespace

from editor.book import Book
from editor.cli import output, progress
from editor.cli.commands.read import around_matches, found_status, log_row, say_entry, say_passage
from editor.cli.open_books import opened_book
from editor.document import Document
from editor.errors import CannotOpen
from editor.markup.registry import markup_of
from editor.text import encodings
from editor.text.manuscript import manuscript


def count(arguments: Namespace) -> None:
    with progress.shown("counting"):
        if arguments.at is not None or Book.has_history(arguments.file):
            with opened_book(arguments.file) as book:
                words = book.count(arguments.at)
                _warn_of_unsaved_work(book, arguments.at)
        else:  # a folder that plait has never seen is counted without giving it a history
            words = sum(map(_count_alone, map(str, Book.paths_in(arguments.file))))
    output.say(f"{words} word" + "s" * (words != 1))


def _count_alone(path: str) -> int:
    try:
        with Document.open(path, history=False) as document:
            return document.count()
    except CannotOpen as error:
        output.warn(f"{path} is not counted: {str(error).partition(';')[0]}")
        return 0


def _warn_of_unsaved_work(book: Book, at: str | None) -> None:
    if at is None and (paths := book.unsaved()):
        output.warn(f"this includes work that is not saved in {', '.join(paths)}")


def log(arguments: Namespace) -> None:
    with opened_book(arguments.file) as book, progress.shown("reading"):
        entries, you = book.log(arguments.limit), book.author
    if arguments.json:
        output.say_json(log_row(entry, you) | {"file": path} for path, entry in entries)
    else:
        for path, entry in entries:
            say_entry(entry, you, path or "the book")


def search(arguments: Namespace) -> int:
    with opened_book(arguments.file) as book, progress.shown("searching") as tell:
        found, you = book.search(arguments.text, deleted=arguments.deleted, progress=tell), book.author
    if arguments.json:
        output.say_json({"text": each.text, "version": each.version, "file": path} for _, path, each in found)
    else:
        for _, path, passage in found:
            spans = around_matches(passage.text, arguments.text, markup_of(path.rpartition("/")[2]))
            say_passage(passage, spans, you, path)
    why_none = f"nothing {'deleted' if arguments.deleted else 'ever written'} matches"
    return found_status([each.passage for each in found], why_none)


def show(arguments: Namespace) -> None:
    """Chapters that share an encoding are given in it, and otherwise in UTF-8."""
    wanted = None if arguments.encoding is None else encodings.named(arguments.encoding)
    with opened_book(arguments.file) as book:
        files = list(book.files(arguments.at))
        _warn_of_unsaved_work(book, arguments.at)
    parts, used = list(manuscript(file.text for file in files)), {file.encoding for file in files}
    if output.is_terminal():
        shown = "".join(parts)
        output.write_text(shown if not shown or shown[-1] in "\r\n" else shown + "\n")
    else:
        encoding = wanted or (used.pop() if len(used) == 1 else encodings.UTF8)
        output.write_bytes(list(encodings.encode(parts, encoding)))
