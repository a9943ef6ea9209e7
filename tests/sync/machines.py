"""Several machines in one process, each with its own PLAIT_HOME, config and folder."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

from editor import Book, Document
from tests.document.helpers import replace

STORY = (
    "# The quay\n\nNobody on the quay was in a hurry.\n\nThe cafe opened at six.\n\n"
    "The water was black and still.\n\nThe ferry left at seven.\n"
)
CHAPTERS = {
    "1.md": "# One\n\nNobody on the quay was in a hurry.\n\nThe cafe opened at six.\n",
    "2.md": "# Two\n\nThe water was black and still.\n\nThe ferry left at seven.\n",
}


class Machine:
    def __init__(self, root, name, remote=None, document="novel.md"):
        self.name, self.root, self.remote = name, Path(root) / name, remote
        self.home, self.path = self.root / "home", self.root / "files" / document
        self.path.parent.mkdir(parents=True)
        (self.root / "config.toml").write_text(f'machine = "{name}"\nauthor = "{name}"')

    def use(self):
        os.environ.update(PLAIT_HOME=str(self.home), PLAIT_CONFIG=str(self.root / "config.toml"))
        return self

    def open(self):
        self.use()
        return Book.open(self.path) if self.path.is_dir() else Document.open(self.path)

    @contextmanager
    def writing(self, chapter=None):
        with self.open() as opened:
            document = opened.document(chapter) if chapter else opened
            yield document
            document.save()

    def reword(self, old, new, chapter=None):
        with self.writing(chapter) as document:
            replace(document, old, new)

    def sync(self):
        with self.open() as opened:
            return opened.sync(None if opened.remote == str(self.remote) else self.remote)

    def forks(self):
        with self.open() as opened:
            return {fork.name: opened.text(fork.name) for fork in opened.forks()}

    def kinds(self):
        with self.open() as opened:
            return [entry.kind for entry in opened.log()]

    def files(self):
        found = self.path.rglob("*") if self.path.is_dir() else [self.path]
        return {each.name: each.read_text() for each in found if each.is_file()}

    @property
    def text(self):
        return "".join(text for _, text in sorted(self.files().items()))

    def copy_files_to(self, other):
        """As Dropbox would."""
        if self.path.is_dir():
            shutil.copytree(self.path, other.path, dirs_exist_ok=True, copy_function=shutil.copyfile)
        else:
            shutil.copyfile(self.path, other.path)


def sync_all(*machines):
    for machine in *machines, *machines:
        done = machine.sync()
    return done


def snapshot_of(folder):
    return {each: each.read_bytes() for each in Path(folder).rglob("*") if each.is_file()}


def segments_in(folder):
    return sorted(Path(folder).rglob("*.segment"))
