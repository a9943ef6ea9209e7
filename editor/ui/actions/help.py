"""Help, the command palette, and switches for how the text looks."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.ui.actions.files import tab_items
from editor.ui.commands import GROUPS, handler_of, key_label
from editor.ui.kit.dialogs import Dialog, Item, Picker
from editor.ui.kit.modes import Action, Outcome
from editor.ui.kit.surface import row
from editor.ui.kit.theme import Palette

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_KEYS_CELLS = 26
_NO_KEY = "in the palette"


def _listed(
    app: "PlaitApp", *, only_allowed: bool
) -> dict[str, list[tuple[str, list[str], Callable[[], Outcome]]]]:
    """By heading: each command's title, its keys and its handler. The top mode's own actions come first."""
    mode = app.modes[-1] if app.modes else None
    groups = {}
    if mode:
        actions = [action for action in mode.actions() if action.title]
        groups[mode.mode_title or "Here"] = [
            (action.title, action.keys.split(), action.run) for action in actions
        ]
    for heading, commands in GROUPS.items():
        if heading == "Book" and only_allowed and not app.desk:
            continue
        groups.setdefault(heading, []).extend(
            (command.title, app.keymap.keys_for(command.id), partial(_run, app, command.id))
            for command in commands
            if not (only_allowed and mode) or mode.allows(command.id)
        )
    return groups


def _run(app: "PlaitApp", command_id: str) -> Outcome:
    return handler_of(command_id)(app)


class Help(Dialog[None]):
    width_cells = 72

    def __init__(self, app: "PlaitApp") -> None:
        super().__init__("Commands and keys")
        self._first, self._height = 0, 1
        self._lines: list[tuple[str | None, str]] = []
        for heading, commands in _listed(app, only_allowed=False).items():
            self._lines.append((None, heading))
            self._lines += [
                ("  ".join(map(key_label, keys[:2])) or _NO_KEY, title) for title, keys, _ in commands
            ]
            self._lines.append(("", ""))
        self._lines.pop()

    def actions(self) -> Sequence[Action]:
        return [
            Action("down", "Down", lambda: self.step(1), "down"),
            Action("up", "Up", lambda: self.step(-1), "up"),
            Action("pagedown space", "Next page", lambda: self.step(self._height - 1), "more"),
            Action("pageup", "Previous page", lambda: self.step(1 - self._height)),
            Action("home", "Top", lambda: self.step(-len(self._lines))),
            Action("end", "Bottom", lambda: self.step(len(self._lines))),
            Action("escape f1 q enter ctrl+q ctrl+c", "Close", self.leave, "close"),
        ]

    def step(self, rows: int) -> None:
        self._first = max(0, min(self._first + rows, len(self._lines) - self._height))

    def height_rows(self, width: int) -> int:
        return len(self._lines)

    def draw(self, width: int, height: int, palette: Palette) -> list[Strip]:
        self._height = height
        self.step(0)
        rows = []
        for keys, title in self._lines[self._first : self._first + height]:
            if keys is None:
                rows.append(row(width, palette.dialog, [(title, palette.roles["heading"])]))
            else:
                tint = palette.faint if keys == _NO_KEY else palette.key
                rows.append(
                    row(width, palette.dialog, [(f" {keys} ".ljust(_KEYS_CELLS), tint), (title, None)])
                )
        return rows


async def show_help(app: "PlaitApp") -> None:
    await app.ask(Help(app))


async def palette(app: "PlaitApp") -> None:
    """First come the commands that only the palette reaches, then the other tabs, then what has a key."""
    commands = [command for group in _listed(app, only_allowed=True).values() for command in group]
    items = [Item(run, title) for title, keys, run in commands if not keys]
    if not app.modes:
        others = [item for item in tab_items(app) if item.value is not app.tab]
        items += [Item(partial(app.switch_to, tab), f"Tab: {name}", note) for tab, name, note in others]
    items += [Item(run, title, key_label(keys[0])) for title, keys, run in commands if keys]
    run = await app.ask(Picker("Commands", items))
    if run and (outcome := run()):
        await outcome


def toggle_line_numbers(app: "PlaitApp") -> None:
    app.config.line_numbers = not app.config.line_numbers


def toggle_centre(app: "PlaitApp") -> None:
    app.config.centre = not app.config.centre


def toggle_theme(app: "PlaitApp") -> None:
    if app.palette.name == "mono":
        app.tell("NO_COLOR is set, so the terminal's own colours are used.")
    else:
        app.palette = Palette("light" if app.palette.name == "dark" else "dark")
