"""Forks and versions of a whole book, where they need more than a file's do."""

from typing import TYPE_CHECKING

from editor.text.plurals import counted
from editor.ui.book.go_to import chapter_item
from editor.ui.kit.dialogs import Picker

if TYPE_CHECKING:
    from collections.abc import Sequence

    from editor.types import Chapter, ChapterChange
    from editor.ui.app import PlaitApp


def switch(app: "PlaitApp", fork: str) -> None:
    desk = app.require_desk()
    if (left := desk.book.file_fork) != fork:
        with desk.showing_progress(app, "Switching"):
            desk.book.switch(fork)
        desk.follow(app)
        app.tell(f"The folder now holds “{fork}”. All of “{left}” is kept as a fork.")


def described(changes: "Sequence[ChapterChange]") -> str:
    """Such as "3 chapters edited, 1 added"."""
    kinds = [kind for change in changes for kind in change.kinds]
    return ", ".join(
        f"{kinds.count(kind):,} {kind}" if at else f"{counted(kinds.count(kind), 'chapter')} {kind}"
        for at, kind in enumerate(dict.fromkeys(kinds))
    )


async def ask_chapter(app: "PlaitApp", title: str, rev: str, offered: str | None) -> "Chapter | None":
    """A chapter as a version of the book has it. Those that differ from the present come first."""
    desk = app.require_desk()
    chapters = await app.work("Listing the chapters", desk.book.steps.measure(rev))
    now = {each.id: each.version for each in desk.book.chapters()}
    items = [
        chapter_item(
            at, each, "only there" if each.id not in now else "differs" * (now[each.id] != each.version)
        )
        for at, each in enumerate(chapters)
    ]
    items.sort(key=lambda item: now.get(chapters[item.value].id) == chapters[item.value].version)
    index = next((at for at, item in enumerate(items) if chapters[item.value].id == offered), 0)
    chosen = await app.ask(Picker(title, items, index=index))
    return None if chosen is None else chapters[chosen]
