"""The first page of a long history is worked out at rest, and the panel takes it up."""

import pytest

from editor import Document
from editor.ui import history_warm_up
from editor.ui.history_warm_up import HistoryWarmUp
from tests.document.helpers import opened, replace
from tests.ui.helpers import running


@pytest.mark.parametrize(("long_versions", "summed_up_late"), [(3, 0), (4, 1)])
async def test_the_panel_uses_what_was_worked_out(tmp_path, monkeypatch, long_versions, summed_up_late):
    monkeypatch.setattr(history_warm_up, "LONG_VERSIONS", long_versions)
    with opened(path := tmp_path / "story.md", "The sea was calm.\n") as doc:
        replace(doc, "calm", "still")
        replace(doc, "still", "glassy")
        doc.save()
    async with running([path], size=(120, 24)) as ui:
        warm_up, kinds, summary = HistoryWarmUp(ui.app), [], Document.summary
        while warm_up.work():
            pass

        def noted(doc, row, **options):
            kinds.append(row.entry.kind)
            return summary(doc, row, **options)

        monkeypatch.setattr(Document, "summary", noted)
        await ui.press("ctrl+t")
        assert "changed to “glassy”" in ui.screen
        assert kinds.count("edit") == summed_up_late
