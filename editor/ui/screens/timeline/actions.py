"""What can be done with the version that the history panel has on show."""

from functools import partial
from typing import TYPE_CHECKING

from editor.errors import BadRequest
from editor.types import Row
from editor.ui.actions import files
from editor.ui.kit.dialogs import Prompt
from editor.ui.kit.modes import Action
from editor.ui.screens.choices import side_of
from editor.ui.screens.phrases import undo_hint
from editor.ui.screens.splice.sources import Source

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp
    from editor.ui.screens.timeline.panel import HistoryPanel


async def ask_name(app: "PlaitApp", at: str | None) -> str | None:
    """Name a version, by default the present one. Returns the name, or None if cancelled."""
    hint = "A named version stands out in the history, and can be called up by its name."
    return await app.ask(
        Prompt("Name this version", hint=hint, check=lambda text: app.document.name(text.strip(), at))
    )


def deeds(panel: "HistoryPanel", shown: Row) -> list[Action]:
    fork_keys = " ".join(["f", *panel.plait.keymap.keys_for("fork")])
    table = (
        ("s", "Splice: bring part of this version into the present", _splice, "splice"),
        ("r", "Restore: bring the whole of it back", _restore, "restore"),
        (fork_keys, "Fork from here into a new tab", _fork, "fork"),
        ("n", "Name this version", _name, "name"),
        ("c", "Compare it with the present", _compare, "compare"),
        ("m", "Merge it into the present", _merge, "merge"),
    )
    return [Action(keys, title, partial(deed, panel, shown), label) for keys, title, deed, label in table]


async def _splice(panel: "HistoryPanel", shown: Row) -> None:
    from editor.ui.screens.splice.screen import open_splice

    app = panel.plait
    source = Source(app.document, shown.entry.id, _title(app, shown))
    change = None if shown.entry.kind == "start" else panel.listed.detail(shown).summary
    await open_splice(app, source, change, on_close=panel.come_back)


def _restore(panel: "HistoryPanel", shown: Row) -> None:
    app = panel.plait
    _require_past(app, shown)
    title, cursor = _title(app, shown), panel.listed.detail(shown).summary.place[0]
    app.document.restore(shown.entry.id)
    panel.give_way()
    app.buffer_changed(cursor)
    app.tell(f"Restored {title}. {undo_hint(app)}")


async def _fork(panel: "HistoryPanel", shown: Row) -> None:
    app, cursor = panel.plait, panel.listed.detail(shown).summary.place[0]
    is_present = shown.entry.id == app.buffer.head
    if await files.fork(app, shown.entry.id):
        panel.give_way()
        app.buffer_changed(None if is_present else cursor)


async def _name(panel: "HistoryPanel", shown: Row) -> None:
    if await ask_name(panel.plait, shown.entry.id) is not None:
        await panel.reload()


async def _compare(panel: "HistoryPanel", shown: Row) -> None:
    from editor.ui.screens.compare import compare_with

    app = panel.plait
    _require_past(app, shown)
    panel.close()
    await compare_with(app, _rev(shown))


async def _merge(panel: "HistoryPanel", shown: Row) -> None:
    from editor.ui.screens.merge.screen import merge_with

    app = panel.plait
    _require_past(app, shown)
    panel.close()
    await merge_with(app, _rev(shown))


def _title(app: "PlaitApp", shown: Row) -> str:
    return side_of(app.document, _rev(shown)).label


def _rev(shown: Row) -> str:
    """The REV that says most to the writer."""
    return next(iter([*shown.entry.forks, *shown.entry.names]), shown.entry.id)


def _require_past(app: "PlaitApp", shown: Row) -> None:
    if shown.entry.id == app.buffer.head:
        raise BadRequest("That is the text as it is now. Move to another version first.")
