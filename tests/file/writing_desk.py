"""Files with marked histories, and the ways in which other programs move them about."""

import os
import random
import shutil
import time
from itertools import product

from editor import Document

_WORDS = ["".join(each) for each in product("bdklmnrst", "aeiou", "lnrst", ["", "a", "en"])]


def prose(seed, paragraphs=4):
    rng = random.Random(seed)
    return "".join(" ".join(rng.choices(_WORDS, k=14)) + ".\n\n" for _ in range(paragraphs))


TEMPLATE = "# Notes\n\n" + prose("template", 12)
LONG_OPENING = prose("opening", 480)
KINDS = {"unlike": "", "template": TEMPLATE, "same opening": LONG_OPENING}


def known(path, text=None, mark=None):
    """Give the file a history that carries a mark, by default the file's name."""
    if text is not None:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    with Document.open(path) as doc:
        doc.name(mark or path.stem)
    return path


def mark_of(path):
    """The mark of the history that the file is shown with; None for a new history."""
    with Document.open(path) as doc:
        assert doc.history_error is None
        assert doc.text() == path.read_text()
        return next(iter(doc.names()), None)


def news_of(path):
    with Document.open(path) as doc:
        return " ".join(doc.poll())


def rewrite(path, text):
    """As git and `sed -i` do: a new file under the old name, which may get the old inode number."""
    path.unlink(missing_ok=True)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def move_by_copy(old, new):
    """As between disks."""
    new.parent.mkdir(parents=True, exist_ok=True)
    new.unlink(missing_ok=True)
    shutil.copy2(old, new)
    os.unlink(old)


def let_the_clock_tick():
    time.sleep(0.012)
