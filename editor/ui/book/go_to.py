"""Going from chapter to chapter."""

from typing import TYPE_CHECKING

from editor.errors import BadRequest
from editor.ui.kit.dialogs import Item, Picker

if TYPE_CHECKING:
    from editor.types import Chapter
    from editor.ui.app import PlaitApp

_NOTE_CHARS = 30


def chapter_item(index: int, chapter: "Chapter", remark: str = "") -> Item[int]:
    path = chapter.path if len(chapter.path) <= _NOTE_CHARS else f"…{chapter.path[1 - _NOTE_CHARS :]}"
    return Item(index, chapter.title, f"{remark} · {path}" if remark else path)


async def go_to_chapter(app: "PlaitApp") -> None:
    desk = app.require_desk()
    chapters = desk.chapters
    items = [chapter_item(*each) for each in enumerate(chapters)]
    if (index := await app.ask(Picker("Go to a chapter", items, index=desk.index))) is not None:
        desk.go_to(app, chapters[index].path)


def _step(app: "PlaitApp", direction: int) -> None:
    desk = app.require_desk()
    if not 0 <= desk.index + direction < len(desk.chapters):
        raise BadRequest(f"This is the {'last' if direction > 0 else 'first'} chapter.")
    desk.go_to(app, desk.chapters[desk.index + direction].path)


def next_chapter(app: "PlaitApp") -> None:
    _step(app, 1)


def previous_chapter(app: "PlaitApp") -> None:
    _step(app, -1)
