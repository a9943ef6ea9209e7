import pytest

from benchmarks.traces import load_trace
from editor import Document
from tests.document.helpers import opened


@pytest.mark.parametrize("name", ["seph-blog1", "rustcode", "json-crdt-patch"])
def test_every_version_of_real_typing_equals_a_str_replay_after_reopening(tmp_path, shared_data, name):
    trace = load_trace(shared_data / "traces" / f"{name}.json.gz")
    ids = []
    with opened(tmp_path / "trace.md", trace.start_text) as doc:
        for burst in trace.bursts:
            for keystroke in burst:
                doc.edit(keystroke.start, keystroke.end, keystroke.text)
            ids.append(doc.commit())
    with Document.open(tmp_path / "trace.md") as doc:
        for version, text in zip(ids, trace.texts(), strict=True):
            assert doc.text(at=version) == text
