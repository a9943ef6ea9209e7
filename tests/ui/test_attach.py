from editor import Document
from tests.file.writing_desk import TEMPLATE, known
from tests.ui.helpers import running


async def test_the_likely_history_is_offered_and_can_be_attached(tmp_path):
    known(tmp_path / "a.md", "Another text altogether.\n")
    known(tmp_path / "mon.md", TEMPLATE + "Met Anna at the harbour.\n").unlink()
    (tmp_path / "tue.md").write_text(TEMPLATE)
    async with running([tmp_path / "tue.md"]) as ui:
        await ui.until(lambda: "what mon.md held" in "".join(ui.rows))
        await ui.type("x")
        await ui.command("attach")
        assert "Save first" in "".join(ui.rows)
        await ui.press("ctrl+s")
        await ui.command("attach")
        assert "likely · 1 version" in "".join(ui.rows)
        await ui.press("enter")
        await ui.type("y")
        assert (ui.text, ui.app.document.names()) == ("yx" + TEMPLATE, ["mon"])
    assert len(Document.histories()) == 3


async def test_a_history_that_is_in_use_is_refused_and_the_file_stays_open(tmp_path):
    paths = [known(tmp_path / name, f"The text of {name}.\n") for name in ("a.md", "b.md")]
    async with running(paths) as ui:
        await ui.command("attach")
        await ui.press("enter")
        assert "in use by another plait" in "".join(ui.rows)
        assert [tab.document.names() for tab in ui.app.tabs] == [["a"], ["b"]]
