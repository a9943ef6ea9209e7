"""`plait demo`: copies of the tour and a small book, with a past to explore and histories of their own."""

import os
import shlex
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from editor import ui
from editor.book import Book
from editor.cli import output
from editor.cli.commands.edit import require_terminal
from editor.document import Document
from editor.errors import BadRequest
from editor.text.clock import backdated
from editor.text.lines import Position, position_after

_TOUR, _BOOK, _HISTORY = "tour.md", "keeper", "history"
_HOUR_S = 3600

# Each is (earlier, later). Main's revisions, and the splice, lead from a first draft to the tour as it is.
_FIRST_REVISION = [
    (
        "in good time, but could not find her ticket",
        "with four minutes to spare and spent three of them looking for her ticket",
    ),
    ("smelled of fuel and fruit", "smelled of diesel and oranges"),
    (
        "A dog followed her as far as the chapel",
        "A dog accompanied her as far as the chapel, where its jurisdiction ended",
    ),
    ("and then flew off", "and then appeared to remember an appointment"),
]
_CUT_PARAGRAPH = "A gull followed the boat for a mile, and then appeared to remember an appointment.\n\n"
_SECOND_REVISION = [
    ("where she had stopped reading", "where she had stopped believing the author"),
    (
        "The cathedral was the last to go, and after that there was nothing to look at but the sea.",
        "The cathedral held out longest, as it did in most arguments.",
    ),
    ("like ghosts", "like guests who had come on the wrong day"),
    (f"{_CUT_PARAGRAPH}## The Island", "## The Island"),
]
_SPLICED_ENDING = (
    "She worked at the list until it grew dark, but found that she could not bear to put anything on it.",
    "By dark the list had one word on it, and she had crossed that out.",
)
_FIRST_PERSON = [
    ("Inés reached the quay", "I reached the quay"),
    ("looking for her ticket", "looking for my ticket"),
    ("where she had stopped reading", "where I had given up on the hero"),
    ("up behind her", "up behind me"),
    ("She took a seat", "I took a seat"),
]
_SPARE = [
    (
        " It was in the book, of course, marking the page where she had stopped reading.",
        " It was in the book.",
    ),
    (
        "She had written to say that nobody need, and was annoyed to have been believed.",
        "She had asked them not to.",
    ),
    _SPLICED_ENDING,
]
# It leaves alone the sentences with the keeper's name, which the tour has just had changed.
_STORM = {
    "3-the-boat.md": [
        ("It held one man and a wardrobe.", "It held one man, a wardrobe and much of the sea.")
    ],
    "4-the-spring.md": [
        ("He left on the first fine day, and took the wardrobe with him.", "The boat sank, so he stayed.")
    ],
}
_STORM_CHAPTER = (
    "5-the-wardrobe.md",
    "# The Wardrobe\n\nIt came ashore in June, and they kept the oil in it.\n",
)


def demo(arguments: Namespace) -> int:
    require_terminal()
    if arguments.folder is None:
        folder = Path(tempfile.mkdtemp(prefix="plait-demo-"))
    else:
        folder = Path(os.path.abspath(arguments.folder))
        if not ((folder / _TOUR).is_file() and (folder / _HISTORY).is_dir()):
            raise BadRequest(f"'{arguments.folder}' holds no demo; leave it out to start a new one")
    with _history_in(folder / _HISTORY):
        if arguments.folder is None:
            write_tour(folder / _TOUR)
            write_book(folder / _BOOK)
        status = ui.run([folder / name for name in (_TOUR, _BOOK) if (folder / name).exists()])
    output.say(f"To return to this demo: plait demo {shlex.quote(str(folder))}")
    output.say("To write something of your own: plait FILE")
    return status


def write_tour(path: Path) -> None:
    """Make the file, with two names, two forks and a splice in the three days of its history."""
    draft = (_samples() / _TOUR).read_text(encoding="utf-8")
    for earlier, later in [_SPLICED_ENDING, *_SECOND_REVISION, *_FIRST_REVISION]:
        draft = draft.replace(later, earlier)
    path.write_text(draft, encoding="utf-8")
    with backdated(75 * _HOUR_S), Document.open(path) as document:
        document.name("first draft")
        with backdated(73.6 * _HOUR_S):
            _reword(document, _FIRST_REVISION)
        document.save()
        revised = document.name("read aloud")
        for fork, rewordings, hours in ("first-person", _FIRST_PERSON, 49.2), ("spare", _SPARE, 48.1):
            document.fork(fork, at=revised)
            with backdated(hours * _HOUR_S):
                _reword(document, rewordings)
        document.open_fork("main")
        with backdated(24.7 * _HOUR_S):
            _reword(document, _SECOND_REVISION)
        line = _place_of(document.text("spare"), _SPLICED_ENDING[1])[0]
        ending = document.view("spare").paragraph_at(line)[2:]
        with backdated(24.3 * _HOUR_S):
            document.splice("spare", ending, document.counterpart("spare", ending))
        document.save()


def write_book(folder: Path) -> None:
    """Make the folder, with a name and a fork that ends otherwise and has one more chapter."""
    folder.mkdir()
    for sample in (_samples() / _BOOK).iterdir():
        (folder / sample.name).write_bytes(sample.read_bytes())
    with backdated(48 * _HOUR_S), Book.open(folder) as book:
        book.name("first draft")
        book.fork("storm")
        with backdated(24.5 * _HOUR_S):
            for chapter, rewordings in _STORM.items():
                _reword(book.document(chapter), rewordings)
            book.add(*_STORM_CHAPTER)
        book.switch("main")


def _samples() -> Path:
    """A wheel has the samples inside the package; a checkout has them beside it."""
    package = Path(__file__).parents[2]
    folder = package if (package / "sample_docs").is_dir() else package.parent
    return folder / "sample_docs"


def _place_of(text: str, words: str) -> Position:
    return position_after((0, 0), text[: text.index(words)])


def _reword(document: Document, rewordings: list[tuple[str, str]]) -> None:
    for earlier, later in rewordings:
        start = _place_of(document.text(), earlier)
        document.edit(start, position_after(start, earlier), later)
        document.commit()


@contextmanager
def _history_in(folder: Path) -> Iterator[None]:
    usual = os.environ.get("PLAIT_HOME")
    os.environ["PLAIT_HOME"] = str(folder)
    try:
        yield
    finally:
        if usual is None:
            del os.environ["PLAIT_HOME"]
        else:
            os.environ["PLAIT_HOME"] = usual
