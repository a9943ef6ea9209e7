"""Choosing the text that a splice takes from."""

from typing import TYPE_CHECKING, NamedTuple

from editor.document import Document
from editor.ui.kit.dialogs import Item, Picker
from editor.ui.screens.choices import side_of, typed_version, useful_versions

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

FROM_HISTORY = ""
"""In place of a version: the writer would rather look for one in the history panel."""


class Source(NamedTuple):
    document: Document
    version: str
    title: str


async def ask_source(app: "PlaitApp") -> Source | None:
    """A fork, a named or past version, another document's tab, or any REV typed; or FROM_HISTORY."""
    document = app.document
    items = [
        Item(Source(document, side.rev, side.label), label, note)
        for side, label, note in useful_versions(app)
        if side.rev
    ]
    for tab in app.tabs:
        if tab.document is not document:
            title = tab.file_name + ("" if tab.buffer.fork == "main" else f" · {tab.buffer.fork}")
            items.append(Item(Source(tab.document, tab.buffer.fork, title), title, "another tab"))
    forks = {fork.name for fork in document.forks()}
    items.sort(key=lambda item: item.value.document is document and item.label not in forks)
    items.append(Item(Source(document, FROM_HISTORY, ""), "Any other version, from the history…"))

    def typed(text: str) -> Item[Source]:
        return Item(Source(document, text, ""), *typed_version(text)[1:])

    source = await app.ask(Picker("Splice from", items, other=typed))
    if source is None or source.version == FROM_HISTORY:
        return source
    version = source.document.resolve(source.version)
    return Source(source.document, version, source.title or side_of(document, source.version).label)
