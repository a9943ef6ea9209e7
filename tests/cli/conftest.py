import pytest

from tests.cli.helpers import STORY, ok, reword


@pytest.fixture
def story(tmp_path):
    path = tmp_path / "story.md"
    path.write_text(STORY)
    return path


@pytest.fixture
def forked(story):
    """The fork `bold` has reworded one paragraph in each section."""
    ok("fork", story, "bold")
    reword(story, "rose before dawn", "overslept", "bold")
    reword(story, "Rain came", "Snow came", "bold")
    return story
