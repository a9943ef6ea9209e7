"""Drive the app through Textual's pilot.

    async with editing(tmp_path, "one two") as ui:
        await ui.press("ctrl+right", "ctrl+k")
        await ui.type("bolder\\n")
        assert "bolder" in ui.status

Keys are posted back to back, as one write to a terminal would bring them.
"""

import asyncio
from contextlib import asynccontextmanager

from textual import events
from textual.keys import _character_to_key

from editor.text.cells import cell_count
from editor.ui.app import PlaitApp
from editor.ui.commands import handler_of
from editor.ui.config import load_config
from editor.ui.launch import open_tabs

_NAMED = {"\n": "enter", "\t": "tab"}


def _key(name):
    if name == "space":
        return events.Key("space", " ")
    if len(name) == 1:
        return events.Key(name if name.isalnum() else _character_to_key(name), name)
    return events.Key(name, name[-1] if name.startswith("alt+") and name[-2] == "+" else None)


class Ui:
    def __init__(self, app, pilot, path):
        self.app, self.pilot, self.path = app, pilot, path

    async def settle(self):
        """Wait until every key has been applied and the app has painted what it means to.

        This never repaints for the app, so a repaint that the app forgets shows as a stale screen.
        """
        app = self.app
        async with asyncio.timeout(20):
            await self.pilot._wait_for_screen()
            while (not app.dispatcher.is_idle or app._idle._catch_up) and not (app.is_leaving or app.failure):
                await asyncio.sleep(0.001)
        if app.failure:
            raise app.failure
        if not app.is_leaving:
            for _ in range(2):
                await self.pilot._wait_for_screen()
                app.screen._on_timer_update()

    async def send(self, *messages):
        for message in messages:
            self.app.post_message(message)
        await self.settle()

    async def press(self, *keys):
        await self.send(*map(_key, keys))

    async def type(self, text):
        """Type characters; "\\n" is Enter and "\\t" is Tab."""
        await self.press(*(_NAMED.get(character, character) for character in text))

    async def paste(self, text):
        await self.send(events.Paste(text))

    async def command(self, command_id):
        """Run a command of the table, bound to a key or not."""
        with self.app._context():
            self.app.dispatcher.run(lambda: handler_of(command_id)(self.app))
        await self.settle()

    async def click(self, x, y, *, times=1, shift=False, to=None):
        """Click a screen cell, or with `to`, drag from it to another."""
        for _ in range(times):
            moves = [_mouse(events.MouseMove, *to)] if to else []
            await self.send(
                _mouse(events.MouseDown, x, y, shift), *moves, _mouse(events.MouseUp, *(to or (x, y)))
            )

    async def wheel(self, x, y, turns):
        kind = events.MouseScrollDown if turns > 0 else events.MouseScrollUp
        await self.send(*(_mouse(kind, x, y) for _ in range(abs(turns))))

    async def resize(self, width, height):
        await self.pilot.resize_terminal(width, height)
        await asyncio.sleep(0.02)
        await self.settle()

    async def until(self, condition):
        """Wait for something that comes by itself, such as a notice from polling."""
        async with asyncio.timeout(10):
            while not condition():
                await asyncio.sleep(0.02)
        await self.settle()

    @property
    def text(self):
        return self.app.buffer.text()

    @property
    def strips(self):
        with self.app._context():
            return self.app.screen._compositor.render_strips()

    @property
    def rows(self):
        """What the screen shows, a string a row."""
        return [strip.text for strip in self.strips]

    @property
    def screen(self):
        return "\n".join(row.rstrip() for row in self.rows)

    @property
    def status(self):
        return self.rows[-2]

    @property
    def footer(self):
        return self.rows[-1]

    @property
    def notices(self):
        return "\n".join(self.app.notices.messages)

    def find(self, text):
        """The (x, y) of the first cell that shows `text`."""
        for y, row in enumerate(self.rows):
            if text in row:
                return cell_count(row[: row.index(text)]), y
        raise AssertionError(f"{text!r} is not on screen:\n{self.screen}")

    def styled(self, role):
        """(x, y, text) of each run of cells drawn in a role of the palette that has a background."""
        wanted, runs = self.app.palette.roles[role].bgcolor, []
        for y, strip in enumerate(self.strips):
            x = 0
            for segment in strip:
                if segment.style and segment.style.bgcolor == wanted:
                    runs.append((x, y, segment.text))
                x += cell_count(segment.text)
        return runs


def _mouse(kind, x, y, shift=False):
    return kind(None, x, y, 0, 0, 1, shift, False, False, screen_x=x, screen_y=y)


@asynccontextmanager
async def running(paths, *, size=(80, 24), line=None, history=None, encoding=None):
    """The app on files that the test has prepared. The documents are closed afterwards, as on quitting."""
    app = PlaitApp(
        open_tabs(paths, line=line, history=history, encoding=encoding), load_config(), history=history
    )
    try:
        async with app.run_test(size=size) as pilot:
            ui = Ui(app, pilot, paths[0] if paths else None)
            await ui.settle()
            yield ui
    finally:
        app.remember()
        for each in [*app.desks, *app.documents]:
            each.close()


def editing(folder, content, name="text.md", **options):
    """The app on a new file in `folder` that holds `content`, a str or bytes."""
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return running([path], **options)
