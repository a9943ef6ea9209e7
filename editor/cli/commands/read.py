"""Commands that read a history: its versions, their text, wordings and matches."""

import os
from argparse import Namespace
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from editor.cli import output, progress
from editor.cli.open_documents import opened, require_known
from editor.document import Document
from editor.errors import CannotOpen
from editor.text import encodings

if TYPE_CHECKING:
    from editor.markup.markup import Markup
    from editor.types import Entry, Passage

_PASSAGES_HELD = 1000


def count(arguments: Namespace) -> None:
    require_known(arguments.file)
    # A file that plait has never seen is counted without giving it a history.
    is_known = arguments.at is not None or Document.has_history(arguments.file)
    with (
        opened(arguments.file) if is_known else Document.open(arguments.file, history=False) as document,
        progress.shown("counting"),
    ):
        words = document.count(arguments.at)
        if arguments.at is None and document.has_unsaved_work():
            _warn_of_unsaved_work(document)
    output.say(f"{words} word" + "s" * (words != 1))


def _warn_of_unsaved_work(document: Document) -> None:
    output.warn(f"this includes work on '{document.buffer.fork}' that is not saved in the file")


def log(arguments: Namespace) -> None:
    with opened(arguments.file) as document:
        entries = islice(document.log(), arguments.limit)
        if arguments.json:
            output.say_json(log_row(entry, document.author) for entry in entries)
        else:
            for entry in entries:
                say_entry(entry, document.author)


def wordings(arguments: Namespace) -> int:
    with opened(arguments.file) as document:
        every = document.wordings(arguments.line - 1, half_typed=True)
        passages = [each for each in every if arguments.all or not each.half_typed]
        origin_of = partial(
            document.origins(every).of, is_listed=lambda each: arguments.all or not each.half_typed
        )
        is_marked = output.has_colour() and not arguments.json
        origins = [origin_of(each) if is_marked else None for each in passages]
        markup = document.markup
    path, elsewhere = _in_other_chapters(arguments)
    known = {each.text.strip() for each in passages}
    places = [(path, each) for each in passages] + [
        each for each in elsewhere if each[1].text.strip() not in known
    ]
    if arguments.json:
        output.say_json(
            {
                "text": each.text,
                "version": each.version,
                "time": output.iso_time(each.time_s),
                "forks": each.forks,
            }
            | ({"file": place} if place else {})
            for place, each in places
        )
    else:
        from editor.cli.word_marks import one_side
        from editor.diff.word_diff import changed_places

        for (place, passage), origin in zip(places, origins + [None] * len(elsewhere), strict=False):
            changes = changed_places(origin.text, passage.text, markup) if origin else []
            spans = one_side(passage.text, changes, is_new=True)
            say_passage(passage, spans, document.author, place * (place != path))
    return found_status(passages, "there are no words at that line")


def _in_other_chapters(arguments: Namespace) -> "tuple[str, list[tuple[str, Passage]]]":
    """If the file is a book's chapter: its path there, and the paragraph's wordings before it came to it."""
    from editor.book import Book
    from editor.cli.open_books import opened_book

    file = Path(os.path.realpath(arguments.file))
    if folder := next(filter(Book.has_history, file.parents), None):
        with suppress(CannotOpen), opened_book(str(folder)) as book:
            if (path := file.relative_to(folder).as_posix()) in book.paths():
                found = book.wordings(path, arguments.line - 1, half_typed=arguments.all)
                return path, [(each.path, each.passage) for each in found if each.path != path]
    return "", []


def search(arguments: Namespace) -> int:
    """Once there are very many passages, they are printed as they are found."""
    with opened(arguments.file) as document:
        scan, first = document.scan(arguments.text, deleted=arguments.deleted), []
        with progress.shown("searching") as tell:
            for found in scan:
                tell(scan.share_done)
                first += [found] if found else []
                if len(first) == _PASSAGES_HELD:
                    break
        passages = chain(first, filter(None, scan))
        if arguments.json:
            output.say_json({"text": each.text, "version": each.version} for each in passages)
        else:
            for passage in passages:
                spans = around_matches(passage.text, arguments.text, document.markup)
                say_passage(passage, spans, document.author)
    return found_status(first, f"nothing {'deleted' if arguments.deleted else 'ever written'} matches")


def found_status(passages: "list[Passage]", why_none: str) -> int:
    if not passages and output.is_terminal():
        output.warn(why_none)
    return 0 if passages else 1


def log_row(entry: "Entry", you: str) -> dict[str, object]:
    return {
        "id": entry.id,
        "parents": entry.parents,
        "time": output.iso_time(entry.time_s),
        "kind": entry.kind,
        "names": entry.names,
        "forks": entry.forks,
    } | ({} if entry.author in (None, you) else {"author": entry.author})


def say_entry(entry: "Entry", you: str, place: str = "") -> None:
    labels = [f"[{fork}]" for fork in entry.forks] + [f"'{name}'" for name in entry.names]
    source = entry.source or next(iter(entry.parents[1:]), None)
    remarks = [
        place,
        entry.author not in (None, you) and f"by {entry.author}",
        entry.written_on not in (None, *entry.forks) and f"on {entry.written_on}",
        source and entry.kind != "move" and f"from {source[: output.SHORT_ID_DIGITS]}",
        "from_file" in entry.note and f"from {entry.note['from_file']}",
        entry.was_saved and "saved",
        entry.note.get("subject"),
    ]
    line = f"{entry.id[: output.SHORT_ID_DIGITS]}  {output.local_time(entry.time_s)}  {entry.kind:<8}"
    remark = ", ".join(each for each in remarks if each)
    output.say_styled(
        (line if labels or remark else line.rstrip(), "plain"),
        ("".join(f" {label}" for label in labels), "heading"),
        (remark and f" {remark}", "faint"),
    )


def say_passage(passage: "Passage", spans: list[output.Styled], you: str, place: str = "") -> None:
    from editor.cli.layout import wrap

    heading = f"{passage.version[: output.SHORT_ID_DIGITS]}  {output.local_time(passage.time_s)}"
    heading += place and f"  {place}"
    author = "" if passage.author in (None, you) else f"  by {passage.author}"
    author += "  undone" * passage.is_undone
    output.say_styled((f"{heading}  {', '.join(passage.forks)}".rstrip(), "heading"), (author, "faint"))
    for row in wrap(spans, output.columns() - 2 if output.is_terminal() else None):
        output.say_styled(("  ", "plain"), *row)
    output.say("")


def around_matches(text: str, words: str, markup: "Markup[Any]") -> list[output.Styled]:
    from editor.cli.word_marks import abridged
    from editor.find.phrase import phrase_for

    spans: list[output.Styled] = []
    shown = 0
    for match in phrase_for(words, markup).find_all(text):
        spans += (text[shown : match.start], "plain"), (text[match.start : match.stop], "heading")
        shown = match.stop
    return abridged([*spans, (text[shown:], "plain")])


def show(arguments: Namespace) -> None:
    wanted = None if arguments.encoding is None else encodings.named(arguments.encoding)
    with opened(arguments.file) as document:
        text = document.view(arguments.at)
        if arguments.at is None and document.has_unsaved_work():
            _warn_of_unsaved_work(document)
        # Whole before any is written: a fault must not leave half a text in a redirected file.
        chunks = list(encodings.encode(text.chunks(), wanted or document.encoding(arguments.at)))
        if output.is_terminal():
            shown = text.text()
            output.write_text(shown if not shown or shown[-1] in "\r\n" else shown + "\n")
            return
    output.write_bytes(chunks)
