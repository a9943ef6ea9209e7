from editor.ui import idle
from tests.ui.helpers import editing


async def test_the_bars_catch_up_by_themselves_once_the_keys_pause(tmp_path, monkeypatch):
    monkeypatch.setattr(idle, "_POLL_S", 600)  # or a poll might repaint them
    async with editing(tmp_path, "one two\n") as ui:
        await ui.type("a ")
        before = ui.screen
        await ui.type("b c ")
        shown = ui.screen
        ui.app.repaint()
        await ui.settle()
        assert before.splitlines()[-2] != shown.splitlines()[-2] and shown == ui.screen
