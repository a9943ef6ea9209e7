"""A book's comments. Each is kept by the chapter that it was made in, and follows its words to any other."""

from typing import TYPE_CHECKING

from editor.books.revisions import every_member
from editor.books.shelf import Shelf
from editor.comments import TOPICS, Comment
from editor.errors import BadRequest
from editor.shape.shape import Member, Shape
from editor.steps import Steps
from editor.text.visible import visible

if TYPE_CHECKING:
    from editor.comments.threads import Threads


def threads_with(shelf: Shelf, comment_id: str) -> "Threads":
    """The open histories are asked first."""
    from editor.comments.threads import Threads

    for member in sorted(every_member(shelf), key=lambda each: each.id not in shelf.documents):
        if (threads := Threads(shelf.history(member).versions)).has(comment_id):
            return threads
    raise BadRequest(f"there is no comment '{visible(comment_id)}'")


def book_comments(shelf: Shelf, shape: Shape) -> Steps[list[Comment]]:
    """In the book's order, and then those of chapters that it lacks."""
    present, members = shape.by_id(), every_member(shelf)
    for member in members:
        if shelf.history(member).versions.store.facts.stamp(TOPICS):
            break
        yield 0
    else:
        return []
    # Only now, since they are slow to import and the editor asks this of every book.
    from editor.comments.anchor import Page
    from editor.comments.threads import Threads, in_order

    pages: dict[str, Page] = {}

    def page_of(member: Member) -> Page:
        if member.id not in pages:
            pages[member.id] = Page(shelf.text(member))
        return pages[member.id]

    found: list[Comment] = []
    for done, last in enumerate(members):
        yield done / len(members)
        member = present.get(last.id, last)
        threads = Threads(shelf.history(member).versions)
        if not (own := threads.all()):
            continue
        placed = {each.id: threads.place(each, page_of(member))._replace(file=member.path) for each in own}
        if member.id not in present:
            placed = {id_: each._replace(end=each.start, is_adrift=True) for id_, each in placed.items()}
        for other in shape.members:
            if (lost := [each for each in own if placed[each.id].is_adrift]) and other.id != member.id:
                yield done / len(members)
                page = page_of(other)
                threads = Threads(shelf.history(member).versions)  # it may have been closed meanwhile
                strays = (threads.place(each, page, is_stranger=True) for each in lost)
                placed |= {each.id: each._replace(file=other.path) for each in strays if not each.is_adrift}
        found += placed.values()
    ranks = {member.path: rank for rank, member in enumerate(shape.members)}
    return sorted(in_order(found), key=lambda each: (ranks.get(each.file, len(ranks)), each.file))
