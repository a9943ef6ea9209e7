import pytest

from editor import Book
from tests.books.helpers import CHAPTERS, write


@pytest.fixture
def folder(tmp_path):
    return write(tmp_path / "novel", CHAPTERS)


@pytest.fixture
def book(folder):
    with Book.open(folder) as opened:
        opened.commit()
        yield opened
