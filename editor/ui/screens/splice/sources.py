"""Choosing the text that a splice takes from."""

from typing import TYPE_CHECKING, NamedTuple

from editor.document import Document
from editor.ui.book.versions import ask_chapter
from editor.ui.kit.dialogs import Item, Picker, Question
from editor.ui.screens.choices import side_of, typed_version, useful_versions

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

FROM_HISTORY = ""
"""In place of a version: the writer would rather look for one in the history panel."""


class SpliceSource(NamedTuple):
    document: Document
    version: str
    title: str


async def ask_source(app: "PlaitApp") -> SpliceSource | None:
    """A fork, a named or past version, another document's tab, or any REV typed; or FROM_HISTORY."""
    await app.take_in()
    document = app.document
    items = [
        Item(SpliceSource(document, side.rev, side.label), label, note)
        for side, label, note in useful_versions(app)
        if side.rev
    ]
    for tab in app.tabs:
        if tab.document is not document:
            title = tab.file_name + ("" if tab.buffer.fork == "main" else f" · {tab.buffer.fork}")
            items.append(Item(SpliceSource(tab.document, tab.buffer.fork, title), title, "another tab"))
    forks = {fork.name for fork in app.whole.forks()}
    items.sort(key=lambda item: item.value.document is document and item.label not in forks)
    items.append(Item(SpliceSource(document, FROM_HISTORY, ""), "Any other version, from the history…"))

    def typed(text: str) -> Item[SpliceSource]:
        return Item(SpliceSource(document, text, ""), *typed_version(text)[1:])

    source = await app.ask(Picker("Splice from", items, other=typed))
    if source is None or source.version == FROM_HISTORY:
        return source
    title = source.title or side_of(app.whole, source.version).label
    if app.desk is None or source.document is not document:
        return SpliceSource(source.document, source.document.resolve(source.version), title)
    chapter = await ask_chapter(
        app, f"Splice from which chapter of {title}?", source.version, app.desk.chapter
    )
    return chapter and await chapter_source(app, chapter.id or "", chapter.path, chapter.version or "", title)


async def chapter_source(
    app: "PlaitApp", chapter: str, path: str, version: str, title: str
) -> SpliceSource | None:
    """Any version of any chapter. If the book still has that chapter, the text may go there, or here."""
    desk = app.require_desk()
    if chapter != desk.chapter and desk.has(chapter):
        own = next(each.path for each in desk.chapters if each.id == chapter)
        options = {"s": f"Into the same chapter, {own}", "h": f"Here, into {app.tab.file_name}"}
        answer = await app.ask(Question("Splice into which chapter?", f"From {path} in {title}.", options))
        if answer is None:
            return None
        if answer == "s":
            desk.go_to(app, chapter)
    name = title if chapter == desk.chapter else f"{path} in {title}"
    return SpliceSource(desk.holder_of(chapter, version), version, name)
