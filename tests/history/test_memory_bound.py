import pytest

from editor import Document
from editor.history import versions
from tests.document.helpers import opened, replace

LIMIT = 300
TEXT = "".join(f"Paragraph <{number}> is here.\n\n" for number in range(150))


@pytest.fixture(autouse=True)
def small_engine(monkeypatch):
    monkeypatch.setattr(versions, "MAX_VERTICES", LIMIT)


def vertex_count(doc):
    return doc.buffer.rope.graph.vertex_count


def write(doc):
    """Reword each paragraph in turn, and yield each version with the text that it should have."""
    text = TEXT
    for number in range(150):
        text = text.replace(f"<{number}> is", f"<{number}> was")
        yield replace(doc, f"<{number}> is", f"<{number}> was"), text


def test_long_writing_keeps_the_engine_small(tmp_path):
    with opened(tmp_path / "book.md", TEXT) as doc:
        for _, text in write(doc):
            assert doc.text() == text and vertex_count(doc) < 3 * LIMIT


def test_long_travel_keeps_the_engine_small(tmp_path):
    with opened(tmp_path / "book.md", TEXT) as doc:
        texts = dict(write(doc))
    with Document.open(tmp_path / "book.md") as doc:
        for version, text in texts.items():
            view = doc.view(version)
            assert view.text() == text and view.rope.graph.vertex_count < 3 * LIMIT


def test_many_previews_keep_the_engine_small(tmp_path):
    with opened(tmp_path / "book.md", TEXT) as doc:
        head = doc.commit()
        for line in range(0, 300, 2):
            assert doc.preview_splice(head, (0, 2), (line, line)).rope.graph.vertex_count < 3 * LIMIT
