"""`wordings` and `splice` of a book, where lines and paragraphs count through the whole manuscript."""

from argparse import Namespace
from contextlib import ExitStack

from editor.book import Book
from editor.cli import output
from editor.cli.commands import read, write
from editor.cli.open_books import opened_book
from editor.cli.open_documents import opened
from editor.errors import BadRequest
from editor.markup.outline import outline_of
from editor.markup.registry import markup_of
from editor.markup.sections import Section, choose_section
from editor.steps import finish
from editor.text.lines import Lines, count_line_ends, split_lines
from editor.text.manuscript import manuscript


def wordings(arguments: Namespace) -> int:
    with opened_book(arguments.file) as book:
        places = [(path, line) for path, _, line in _first_lines(book, None) if line < arguments.line]
        if not places:
            raise BadRequest("the book has no text")
        path, first_line = places[-1]
        chapter = {"file": str(book.folder / path), "line": arguments.line - first_line}
    return read.wordings(Namespace(**vars(arguments) | chapter))


def splice(arguments: Namespace) -> None:
    with ExitStack() as stack:
        if arguments.from_file is not None:
            if arguments.replace:
                raise BadRequest(
                    "to replace with text from another file, name the chapter instead of the folder"
                )
            other = stack.enter_context(opened(arguments.from_file))
            source, origin = other.resolve(arguments.rev), None
            lines = other.lines_of(section=arguments.section, paragraphs=arguments.paragraphs, at=source)
        book = stack.enter_context(opened_book(arguments.file, changing=True))
        if arguments.from_file is None:
            path, lines = _taken(book, arguments)
            chapter = next(each for each in book.measure(arguments.rev) if each.path == path)
            assert chapter.id and chapter.version
            source, origin = chapter.version, chapter.id
        present = {each.path: each.id or "" for each in book.measure(arguments.into)}
        if not arguments.replace:
            path, after = _paragraph(book, arguments.into, arguments.after)
            target = present[path]
        elif origin and origin in present.values():
            target, after = origin, None
        else:
            raise BadRequest(f"the book no longer has {path}, so there is nothing to replace; use --after")
        if origin and origin != target:
            other = stack.enter_context(book.reader(origin, arguments.rev))
        document = book.document(target, keep=True)
        own = None if origin == target else other
        remark = write.splice_into(document, arguments.into, own, source, lines, after)[1]
        document.open_fork(book.file_fork)
        version = book.resolve(arguments.into or book.file_fork)
        name = next(path for path, each in present.items() if each == target)
    output.warn(f"{name}: {remark or 'spliced in'}")
    output.say(version)


def _first_lines(book: Book, at: str | None) -> list[tuple[str, str, int]]:
    """Each chapter that has any text, with that text and the manuscript's line on which it begins."""
    chapters, found, line = [each for each in book.texts(at) if each[1]], [], 0
    for (path, text), part in zip(chapters, manuscript(text for _, text in chapters), strict=True):
        line += count_line_ends(part)
        found.append((path, text, line - count_line_ends(text)))
    return found


def _taken(book: Book, arguments: Namespace) -> tuple[str, Lines]:
    if arguments.section is None:
        start, stop = arguments.paragraphs
        path, first = _paragraph(book, arguments.rev, start + 1)
        last_path, last = _paragraph(book, arguments.rev, stop)
        if path != last_path:
            raise BadRequest(f"those paragraphs run from {path} into {last_path}; splice a chapter at a time")
        return path, book.view(path, arguments.rev).lines_of_paragraphs(first - 1, last)
    places: dict[Section, tuple[str, Lines]] = {}
    for path, text, first_line in _first_lines(book, arguments.rev):
        lines = split_lines(text)[0]
        for each in finish(outline_of(lines, len(lines), markup_of(path.rpartition("/")[2]))):
            in_manuscript = each._replace(first_line=first_line + each.first_line)
            places[in_manuscript] = path, (each.first_line, each.stop_line)
    return places[choose_section(list(places), arguments.section)]


def _paragraph(book: Book, at: str | None, number: int) -> tuple[str, int]:
    """The chapter that has the manuscript's paragraph, and its number there. 0 is the top of the first."""
    before = 0
    for chapter in book.measure(at):
        count = book.view(chapter.path, at).paragraph_count
        if number <= before + count:
            return chapter.path, number - before
        before += count
    raise BadRequest(f"there is no paragraph {number}: the book has {before}")
