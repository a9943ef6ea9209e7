import pytest

from tests.sync.machines import CHAPTERS, STORY, Machine

pytest.register_assert_rewrite("tests.sync.simulation")


@pytest.fixture
def remote(tmp_path):
    return tmp_path / "remote"


@pytest.fixture
def machine(tmp_path, remote):
    return lambda name, document="novel.md": Machine(tmp_path, name, remote, document)


@pytest.fixture
def pair(machine):
    """Two machines that have synced one file."""
    desktop, laptop = machine("desktop"), machine("laptop")
    desktop.path.write_text(STORY)
    desktop.sync(), laptop.sync()
    return desktop, laptop


@pytest.fixture
def book_pair(machine):
    desktop, laptop = machine("desktop", "book"), machine("laptop", "book")
    desktop.path.mkdir(), laptop.path.mkdir()
    for name, text in CHAPTERS.items():
        (desktop.path / name).write_text(text)
    desktop.sync(), laptop.sync()
    return desktop, laptop
