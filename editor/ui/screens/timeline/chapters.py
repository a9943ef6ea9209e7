"""Which chapter of a book's version the history panel shows, and going to another."""

import time
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from editor.types import Row, Summary
from editor.ui.kit.modes import Action
from editor.ui.screens.timeline.captions import caption
from editor.ui.screens.timeline.row_list import UNCHANGED

if TYPE_CHECKING:
    from editor.types import ChapterChange
    from editor.ui.screens.timeline.panel import HistoryPanel


class ShownChapter(NamedTuple):
    id: str
    path: str
    version: str
    summary: Summary = UNCHANGED
    is_removed: bool = False
    """Whether the row removed it, so that it is shown as it last was."""

    @classmethod
    def of(cls, change: "ChapterChange", summary: Summary) -> "ShownChapter":
        version = change.new_version or change.old_version or ""
        return cls(change.chapter, change.path, version, summary, change.new_version is None)


def show_chapter(panel: "HistoryPanel", shown: Row, chapter: ShownChapter) -> None:
    app, panel.on_show = panel.plait, chapter
    text = app.require_desk().holder_of(chapter.id, chapter.version).view(chapter.version)
    label = "removed here · " * chapter.is_removed + caption(shown, panel.listed.detail(shown), time.time())
    panel.show_page(text, chapter.summary, label, path=chapter.path)


def chapter_actions(panel: "HistoryPanel", shown: Row) -> list[Action]:
    has_more = len(panel.listed.detail(shown).chapters) > 1
    return [
        Action("]", "The next chapter that changed here", partial(_step, panel, shown, 1), "next" * has_more),
        Action("[", "The previous chapter that changed here", partial(_step, panel, shown, -1)),
        Action("b", "Show any chapter of this version", partial(_ask, panel, shown), "chapter"),
    ]


def _show_changed(panel: "HistoryPanel", shown: Row, change: "ChapterChange") -> None:
    summary = panel.plait.require_desk().editing.summary(change)
    show_chapter(panel, shown, ShownChapter.of(change, summary or UNCHANGED))


def _step(panel: "HistoryPanel", shown: Row, direction: int) -> None:
    changes, now = panel.listed.detail(shown).chapters, panel.on_show and panel.on_show.id
    at = next((at + direction for at, each in enumerate(changes) if each.chapter == now), 0)
    _show_changed(panel, shown, changes[at % len(changes)])


async def _ask(panel: "HistoryPanel", shown: Row) -> None:
    from editor.ui.book.versions import ask_chapter

    now = panel.on_show.id if panel.on_show else None
    chapter = await ask_chapter(panel.plait, "Chapters of this version", shown.entry.id, now)
    if chapter is None or chapter.id is None or chapter.version is None:
        return
    if change := next(
        (each for each in panel.listed.detail(shown).chapters if each.chapter == chapter.id), None
    ):
        _show_changed(panel, shown, change)
    else:
        show_chapter(panel, shown, ShownChapter(chapter.id, chapter.path, chapter.version))
