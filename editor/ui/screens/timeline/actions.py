"""What can be done with the version that the history panel has on show."""

from functools import partial
from typing import TYPE_CHECKING

from editor.errors import BadRequest
from editor.types import Row
from editor.ui.kit.modes import Action
from editor.ui.screens.timeline.row_list import UNCHANGED

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp
    from editor.ui.screens.timeline.chapters import ShownChapter
    from editor.ui.screens.timeline.panel import HistoryPanel


async def ask_name(app: "PlaitApp", at: str | None) -> str | None:
    """Name a version, by default the present one. Returns the name, or None if cancelled."""
    from editor.ui.kit.dialogs import Prompt

    hint = "A named version stands out in the history, and can be called up by its name."
    return await app.ask(
        Prompt("Name this version", hint=hint, check=lambda text: app.whole.name(text.strip(), at))
    )


def deeds(panel: "HistoryPanel", shown: Row) -> list[Action]:
    fork_keys = " ".join(["f", *panel.plait.keymap.keys_for("fork")])
    table = (
        ("s", "Splice: bring part of this version into the present", _splice, "splice"),
        ("r", "Restore: bring the whole of it back", _restore, "restore"),
        (fork_keys, "Fork from here" + " into a new tab" * (not panel.plait.desk), _fork, "fork"),
        ("a", "Set apart: make this and all since a fork of its own", _fork_since, ""),
        ("n", "Name this version", _name, "name"),
        ("c", "Compare it with the present", _compare, "compare"),
        ("m", "Merge it into the present", _merge, "merge"),
    )
    return [Action(keys, title, partial(deed, panel, shown), label) for keys, title, deed, label in table]


async def _splice(panel: "HistoryPanel", shown: Row) -> None:
    from editor.ui.screens.splice.screen import open_splice
    from editor.ui.screens.splice.sources import SpliceSource, chapter_source

    app = panel.plait
    title, change = _title(panel, shown), panel.listed.full_summary(shown)
    source: SpliceSource | None = SpliceSource(app.document, shown.entry.id, title)
    if chapter := panel.on_show:
        source, change = await chapter_source(app, *chapter[:3], title), chapter.summary
    elif panel.listed.document is not app.document:
        raise BadRequest("No chapter changed here. Move to another version first.")
    if source is None:
        return
    has_place = shown.entry.kind != "start" and change is not UNCHANGED
    await open_splice(app, source, change if has_place else None, on_close=panel.come_back)


def _restore(panel: "HistoryPanel", shown: Row) -> None:
    from editor.ui.screens.phrases import undo_hint

    app = panel.plait
    _require_past(panel, shown)
    title, chapter = _title(panel, shown), panel.on_show
    if panel.listed.document is app.document:
        title = f"{app.tab.file_name} alone to {title}" if app.desk else title
    else:
        title = f"the whole book to {title}"
    panel.listed.document.restore(shown.entry.id)
    _go_to_change(panel, shown, chapter)
    app.tell(f"Restored {title}. {undo_hint(app)}")


async def _fork(panel: "HistoryPanel", shown: Row) -> None:
    from editor.ui.actions import files

    app, chapter = panel.plait, panel.on_show
    is_present = _is_present(panel, shown)
    if not await files.fork(app, shown.entry.id):
        return
    if is_present:
        panel.give_way()
    else:
        _go_to_change(panel, shown, chapter)


async def _fork_since(panel: "HistoryPanel", shown: Row) -> None:
    from editor.ui.actions import files

    parents = panel.listed.document.entry(shown.oldest).parents
    if not parents:
        raise BadRequest("Nothing came before this version. Move to where the new fork's work begins.")
    if await files.fork(panel.plait, since=parents[0]):
        panel.give_way()


def _go_to_change(panel: "HistoryPanel", shown: Row, chapter: "ShownChapter | None") -> None:
    """Once the text is that of the row, write where the row changed it."""
    app, cursor = panel.plait, (chapter.summary if chapter else panel.listed.full_summary(shown)).place[0]
    if app.desk:
        app.desk.follow(app)
    panel.give_way()
    if app.desk and chapter and app.desk.has(chapter.id):
        app.desk.go_to(app, chapter.id)
    app.buffer_changed(None if chapter and chapter.is_removed else cursor)


async def _name(panel: "HistoryPanel", shown: Row) -> None:
    if await ask_name(panel.plait, shown.entry.id) is not None:
        await panel.reload()


async def _compare(panel: "HistoryPanel", shown: Row) -> None:
    from editor.ui.screens.compare import compare_with

    app = panel.plait
    _require_past(panel, shown)
    panel.close()
    await compare_with(app, _rev(shown), panel.listed.document)


async def _merge(panel: "HistoryPanel", shown: Row) -> None:
    from editor.ui.screens.merge.screen import merge_with

    app = panel.plait
    _require_past(panel, shown)
    panel.close()
    await merge_with(app, _rev(shown), panel.listed.document)


def _title(panel: "HistoryPanel", shown: Row) -> str:
    from editor.ui.screens.choices import side_of

    return side_of(panel.listed.document, _rev(shown)).label


def _rev(shown: Row) -> str:
    """The REV that says most to the writer."""
    return next(iter([*shown.entry.forks, *shown.entry.names]), shown.entry.id)


def _is_present(panel: "HistoryPanel", shown: Row) -> bool:
    return shown.entry.id == (panel.present or panel.plait.buffer.head)


def _require_past(panel: "HistoryPanel", shown: Row) -> None:
    if _is_present(panel, shown):
        raise BadRequest("That is the text as it is now. Move to another version first.")
