"""Working in several files at once."""

from tests.ui.helpers import running


def files(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.md").write_text(text)
    return [folder / f"{name}.md" for name in texts]


async def test_the_find_bar_goes_along_to_the_next_tab(tmp_path):
    async with running(files(tmp_path, a="Anna ran.", b="Then Anna sat.")) as ui:
        await ui.press("ctrl+e", *"Anna", "tab", *"Mara", "alt+a", "f6", "alt+a")
        assert [tab.buffer.text() for tab in ui.app.tabs] == ["Mara ran.", "Then Mara sat."]


async def test_both_fields_come_back_after_the_bar_was_closed(tmp_path):
    async with running(files(tmp_path, a="Anna ran.", b="Then Anna sat.")) as ui:
        await ui.press("ctrl+e", *"Anna", "tab", *"Mara", "escape", "f6", "ctrl+e", "alt+a")
        assert [tab.buffer.text() for tab in ui.app.tabs] == ["Anna ran.", "Then Mara sat."]
