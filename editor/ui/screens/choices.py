"""Asking which version to compare with, splice from or merge, and what to call it on screen."""

import time
from typing import TYPE_CHECKING, NamedTuple

from editor.document import Document
from editor.errors import BadRequest
from editor.text.times import describe_time
from editor.ui.kit.dialogs import Item

if TYPE_CHECKING:
    from editor.book import Book
    from editor.ui.app import PlaitApp


class Side(NamedTuple):
    label: str
    rev: str | None
    """None for the text being edited, as it changes."""


def side_of(document: "Book | Document", rev: str) -> Side:
    """A REV held still, and called by a name or a time where it was given as an id."""
    entry = document.entry(rev)
    if not entry.id.startswith(rev.lower()) or rev in (*entry.forks, *entry.names):
        return Side(rev, entry.id)
    when = describe_time(entry.time_s, time.time())
    return Side(
        next(iter(entry.names + entry.forks), f"{entry.written_on or 'the text'} as of {when}"), entry.id
    )


def _item(document: "Book | Document", label: str, rev: str, kind: str) -> Item[Side]:
    entry = document.entry(rev)
    return Item(Side(label, entry.id), label, f"{kind} · {describe_time(entry.time_s, time.time())}")


def other_forks(app: "PlaitApp") -> list[Item[Side]]:
    return [
        _item(app.whole, fork.name, fork.head, "fork")
        for fork in app.whole.forks()
        if fork.name != app.buffer.fork and not fork.archived
    ]


def useful_versions(app: "PlaitApp") -> list[Item[Side]]:
    """The saved file, the other forks, the named versions and a few past moments; the text itself last."""
    document = app.whole
    head = document.commit()
    files = "the saved files" if app.desk else "the saved file"
    saved = [_item(document, files, document.file_version(), "saved")] if document.file_fork else []
    named = [_item(document, name, name, "named") for name in document.names()]
    past: dict[str | None, Item[Side]] = {}
    for label, rev in (
        ("before the last change", "~1"),
        ("1 hour ago", "1h ago"),
        ("yesterday", "yesterday"),
    ):
        try:
            item = _item(document, label, rev, "earlier")
        except BadRequest:
            continue
        past.setdefault(item.value.rev, item)
    items = [*saved, *other_forks(app), *named, *past.values()]
    return sorted(items, key=lambda item: item.value.rev == head)


def typed_version(text: str) -> Item[Side]:
    """The picker's last row. It is looked up only if chosen, which can take a walk through the history."""
    return Item(Side("", text), f"“{text}”", "as a time, a name, an id or REV~N")


def looked_up(document: "Book | Document", side: Side) -> Side:
    return side if side.label or side.rev is None else side_of(document, side.rev)
