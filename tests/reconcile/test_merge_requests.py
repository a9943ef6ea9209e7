import pytest

from editor import BadRequest
from tests.document.helpers import opened, replace


@pytest.fixture
def doc(tmp_path):
    with opened(tmp_path / "book.md", "The sea was calm.\n\nWe sailed on.\n") as doc:
        doc.fork("side")
        replace(doc, "calm", "wild")
        doc.open_fork("main")
        yield doc


def test_pending_edits_take_part_in_a_merge(doc):
    doc.edit((2, 3), (2, 9), "rowed")
    doc.merge("side")
    assert doc.text() == "The sea was wild.\n\nWe rowed on.\n"


def test_more_choices_than_conflicts_are_refused(doc):
    head = replace(doc, "calm", "grey")
    with pytest.raises(BadRequest, match="1 conflict"):
        doc.merge("side", ["mine", "theirs"])
    assert doc.commit() == head
