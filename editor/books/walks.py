"""Moving the folder along its fork, or onto a new one: undo, redo, and setting a sitting apart."""

from editor.books.labels import create_fork, move_in_chapters
from editor.books.revisions import Revision, as_version, revision_of
from editor.books.shelf import Shelf
from editor.books.transition import go_to
from editor.recall.sittings import require_earlier


def undo(shelf: Shelf) -> bool:
    book = shelf.book
    state = book.forks.state(book.fork)
    if parents := book.versions[state.head].parents:
        go_to(shelf, book.fork, state._replace(head=parents[0]))
    return bool(parents)


def redo(shelf: Shelf) -> bool:
    book = shelf.book
    state = book.forks.state(book.fork)
    undone = (each for each in book.versions.first_parents(state.tip) if each.parents[:1] == (state.head,))
    if version := next(undone, None):
        go_to(shelf, book.fork, state._replace(head=version.key))
    return version is not None


def fork_since(shelf: Shelf, name: str, base: Revision) -> int:
    """The new fork comes first, so that a kill leaves at worst both forks with the work."""
    book, old, present = shelf.book, shelf.book.fork, revision_of(shelf, None)
    if base.key != present.key or base.shape == present.shape:  # else it lies within the latest typing
        require_earlier(book.versions, base.key, present.key)
    key = create_fork(shelf, name, present)
    go_to(shelf, name, book.forks.state(name))
    book.forks.move(old, as_version(shelf, base, book.forks.state(old).id))
    move_in_chapters(shelf, [old])
    return key
