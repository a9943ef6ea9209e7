import sqlite3
from contextlib import closing

from editor import Document
from editor.repair.swap import find_history
from tests.document.helpers import opened, position_of, replace

BOOK = "# One\n\nFirst words here.\n\nSecond thoughts there.\n\n# Two\n\nA third matter.\n"


def records(doc):
    """Every version, oldest first."""
    return list(doc.buffer._versions.store.log.newest_first())[::-1]


def texts(doc):
    return {version.id: doc.text(at=version.id) for version in records(doc)}


def texts_of(path):
    with Document.open(path) as doc:
        return texts(doc)


def heads(doc):
    return {fork.name: fork.head for fork in doc.forks()}


def execute(path, script, parameters=()):
    with closing(sqlite3.connect(find_history(path), isolation_level=None)) as connection:
        return connection.execute(script, parameters).fetchall()


def files_under(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def write_story(path, edits=150):
    """A history of several blocks and checkpoints, with forks, a name, a splice and a save."""
    with opened(path, BOOK) as doc:
        doc.name("draft")
        doc.fork("bolder")
        replace(doc, "third", "bold")
        doc.open_fork("main")
        replace(doc, "First", "0")
        for number in range(edits):
            replace(doc, f"{number} words", f"{number + 1} words")
        doc.splice("bolder", doc.lines_of(section="Two", at="bolder"), doc.lines_of(section="Two"))
        doc.save()
        return texts(doc)


def act_at_random(doc, rng, words):
    """One edit, splice, move, restore, undo or change of fork."""
    text, choice = doc.text(), rng.random()
    other = rng.choice(records(doc)).id

    def some_lines(view):
        start = rng.randrange(view.line_count)
        return start, rng.randint(start + 1, min(view.line_count, start + 8))

    if choice < 0.65 or len(text) < 20:
        start = rng.randint(0, len(text))
        stop = min(len(text), start + rng.choice([0, 0, 1, 3, 20]))
        if "\r" not in text[start - 1 : start] + text[stop - 1 : stop]:
            new = "".join(rng.choices(words, k=rng.randint(0, 6)))
            doc.edit(position_of(text, start), position_of(text, stop), new)
    elif choice < 0.8:
        lines, place = some_lines(doc.view(other)), rng.randrange(doc.buffer.line_count)
        if any(doc.lines(*lines, at=other)):
            doc.splice(other, lines, (place, place + rng.randint(0, 1)))
    elif choice < 0.88:
        doc.buffer.move_lines(*some_lines(doc.buffer), rng.randrange(doc.buffer.line_count))
    elif choice < 0.91:
        doc.restore(other)
    elif choice < 0.96:
        doc.undo()
    else:
        doc.fork(f"fork {len(doc.forks())}", at=other)
    doc.commit()
