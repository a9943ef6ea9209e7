"""A book's past, gathered from its chapters' histories: the log, search and wordings."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from editor.books.crossings import MIN_WORDS
from editor.books.revisions import every_member
from editor.books.shelf import Shelf
from editor.find.phrase import phrase_for
from editor.recall.entries import Entry, Marks
from editor.recall.passages import Passage, body_of, own_pieces, wording_key
from editor.recall.search import search
from editor.recall.wordings import wordings
from editor.shape.shape import Member
from editor.store.records import Version, key_of

_BOOK_VERSIONS_SEARCHED = 64
_CHAPTER_VERSIONS_SEARCHED = 2000


class BookEntry(NamedTuple):
    """One version in a book's log."""

    path: str | None
    """The chapter whose version it is; None for a version of the book as a whole."""
    entry: Entry


class BookPassage(NamedTuple):
    """A wording, or a result of a search, with the chapter in which it was written."""

    chapter: str
    """The chapter's id."""
    path: str
    """Its name now, or the last that it had."""
    passage: Passage


def log(shelf: Shelf, most: int | None) -> list[BookEntry]:
    found = []
    for member in (None, *every_member(shelf)):
        store = (shelf.history(member) if member else shelf.book).versions.store
        marks = Marks(store.labels)
        for version in islice(store.log.newest_first(), most):
            entry = marks.entry(version)
            if member:  # the book's labels are listed once, at the book's own versions
                own = (
                    [each for each in labels if each not in shelf.book.labels]
                    for labels in (entry.names, entry.forks)
                )
                entry = entry._replace(names=next(own), forks=next(own))
            found.append((version.order, BookEntry(member and member.path, entry)))
    return [entry for _, entry in sorted(found, key=lambda each: -each[0])[:most]]


def scan(shelf: Shelf, words: str, deleted: bool, brief: bool) -> Iterator[BookPassage | float]:
    """Chapter by chapter. What was only moved to another chapter is not deleted."""
    members, present = every_member(shelf), shelf.book.present().by_id()
    standing: set[str] = set()
    for member in present.values() if deleted else ():
        yield 0.0
        phrase = phrase_for(words, shelf.history(member).versions.markup)
        standing.update(_words(each.text) for each in shelf.text(member).pieces() if phrase.is_in(each.text))
    for done, member in enumerate(members):
        yield done / len(members)
        with shelf.lent(member) as forks:
            now = forks.versions.text(key_of(member.version)) if deleted and member.id in present else None
            for passage in search(forks, words, now, brief):
                if passage is None:
                    yield done / len(members)
                elif _words(passage.text) not in standing:
                    yield BookPassage(member.id, member.path, passage)


def wrote(shelf: Shelf, version: Version, words: str) -> bool:
    """Whether a version of the book took in a paragraph with these words. O(what it took in)."""
    for old, new in shelf.book.steps_of(version):
        if new and (old is None or old.version != new.version) and shelf.register.database(new.id):
            versions = shelf.history(new).versions
            phrase = phrase_for(words, versions.markup)
            for each in versions.first_parents(key_of(new.version)):
                if old and each.order <= versions[key_of(old.version)].order:
                    break
                if any(phrase.is_in(piece.text) for _, piece in own_pieces(versions, each)):
                    return True
    return False


def book_wordings(shelf: Shelf, member: Member, line: int) -> list[BookPassage]:
    """Newest first: those in this chapter, then those in each chapter that the paragraph came from."""
    found: dict[str, BookPassage] = {}
    place: tuple[Member, int] | None = member, line
    visited = set()
    while place and place not in visited:
        visited.add(place)
        member, line = place
        passages = wordings(shelf.history(member), shelf.text(member), line)
        for passage in passages:
            found.setdefault(wording_key(passage.text), BookPassage(member.id, member.path, passage))
        place = _origin(shelf, member, passages[-1]) if passages else None
    return sorted(found.values(), key=lambda each: -each.passage.time_s)


def _origin(shelf: Shelf, member: Member, first: Passage) -> tuple[Member, int] | None:
    """Another chapter that lost this paragraph about when this one gained it, just before, and a line."""
    from editor.diff.matching import match_paragraphs

    book, versions = shelf.book, shelf.history(member).versions
    order, piece = (
        versions[key_of(first.version)].order,
        versions.text(key_of(first.version)).piece(first.piece_index),
    )
    later: list[Version] = []
    nearby: list[Version] = []
    for version in book.store.log.newest_first():
        (later if version.order >= order else nearby).append(version)
        if len(nearby) == _BOOK_VERSIONS_SEARCHED:
            break
    for version in (*later[: -_BOOK_VERSIONS_SEARCHED - 1 : -1], *nearby):
        for old, new in book.steps_of(version):
            if old is None or old.id == member.id or old == new or not shelf.register.database(old.id):
                continue
            gone = list(_removed(shelf, old, new))
            same = [at for at, (_, _, each_id, _) in enumerate(gone) if each_id == piece.id]
            if not same and len(piece.text.split()) >= MIN_WORDS:
                same = [at for at, each in enumerate(gone) if _words(each[3]) == _words(piece.text)]
            if not same and later and version is later[-1] and gone:
                # Reworded on the way. The padding keeps two lone paragraphs from matching by their place.
                at = match_paragraphs([*(each[3] for each in gone), "\0"], [piece.text]).same[0]
                same = [at] if at is not None and at < len(gone) else []
            if same:
                before, index, _, _ = gone[same[0]]
                return before, shelf.text(before).first_line_of_piece(index)
    return None


def _removed(shelf: Shelf, old: Member, new: Member | None) -> Iterator[tuple[Member, int, int, str]]:
    """The paragraphs that a chapter lost between two of its versions: where they last stood, id and text."""
    versions = shelf.history(old).versions
    if new is None:
        yield from ((old, at, piece.id, piece.text) for at, piece in enumerate(shelf.text(old).pieces()))
        return
    kept, floor = {piece.id for piece in shelf.text(new).pieces()}, versions[key_of(old.version)].order
    for version in islice(versions.first_parents(key_of(new.version)), _CHAPTER_VERSIONS_SEARCHED):
        if version.order <= floor or not version.parents:
            return
        before = new._replace(version=versions[version.parents[0]].id)
        for start, stop, _ in version.changes:
            for at, piece in enumerate(shelf.text(before).pieces(start, stop), start):
                if piece.id not in kept:
                    kept.add(piece.id)
                    yield before, at, piece.id, piece.text


def _words(text: str) -> str:
    return " ".join(body_of(text).split())
