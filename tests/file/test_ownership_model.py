"""A folder is shuffled at random, while a model keeps track of which text is whose."""

import os
import random
import shutil
from itertools import count

import pytest

from editor import Document
from editor.disk import sighting
from tests.file.writing_desk import KINDS, move_by_copy, prose, rewrite

SEEDS = range(int(os.environ.get("PLAIT_SEEDS", "4")))


class Desk:
    """`whose` has, for each file, the id of the history that is rightly its own, or None if it has had none.

    Every text has a paragraph of its own. A copy is given one at once, and a new file takes a name that no
    history has: otherwise nothing but the writer's mind could tell whose it is. A file that is both
    edited and moved between two openings may start afresh; any other must keep its history.
    """

    def __init__(self, folder, rng):
        self.folder, self.rng, self.numbers = folder, rng, count()
        self.whose, self.held, self.edited = {}, {}, set()
        (folder / "sub").mkdir()

    def free_name(self):
        return self.folder / self.rng.choice(["", "", "sub"]) / f"{next(self.numbers)}.md"

    def some(self, many=1):
        return self.rng.sample(sorted(self.whose), many)

    def paragraph(self):
        return prose(self.rng.random(), 1)

    def create(self):
        path = self.free_name()
        path.write_text(self.rng.choice(list(KINDS.values())) + self.paragraph() + self.paragraph())
        self.whose[path] = None

    def copy(self):
        (old,), new = self.some(), self.free_name()
        shutil.copy(old, new)
        new.write_text(
            "\n\n".join([*new.read_text().split("\n\n")[:-3], self.paragraph() + self.paragraph()])
        )
        self.whose[new] = None

    def delete(self):
        (path,) = self.some()
        path.unlink()
        del self.whose[path]

    def move(self, old, new):
        is_near = old.parent == new.parent
        move = self.rng.choice([os.rename, move_by_copy if is_near else os.rename])
        move(old, new)
        self.whose[new] = self.whose.pop(old)

    def rename(self):
        self.move(*self.some(), self.free_name())

    def replace(self):
        old, new = self.some(2)
        if self.whose[old]:
            self.move(old, new)

    def swap(self):
        (first, second), spare = self.some(2), self.free_name()
        if self.whose[first] and self.whose[second] and first.parent == second.parent:
            spare = first.with_name(spare.name)
            for old, new in (first, spare), (second, first), (spare, second):
                self.move(old, new)

    def edit_outside(self):
        (path,) = self.some()
        self.edited.add(self.whose[path])
        self.rng.choice([rewrite, type(path).write_text])(
            path, f"Note {next(self.numbers)}\n\n{path.read_text()}"
        )

    def edit_in_plait(self):
        self.open(*self.some(), typed=self.paragraph())

    def open(self, path, typed=""):
        with Document.open(path) as doc:
            assert doc.history_error is None and doc.text() == path.read_text()
            own = self.whose[path]
            if doc.history_id != own:
                assert doc.history_id not in self.held, f"{path.name} is shown a stranger's history"
                assert own is None or own in self.edited, f"{path.name} has lost its history"
            self.edited.discard(own)
            if typed:
                doc.edit(doc.buffer.end, doc.buffer.end, typed)
                doc.save()
            self.whose[path] = doc.history_id
            self.held.setdefault(doc.history_id, {})[doc.commit()] = doc.text()


@pytest.mark.parametrize("seed", SEEDS)
def test_no_history_is_lost_or_shown_under_a_stranger_s_name(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    if seed % 4 == 3:
        monkeypatch.setattr(sighting, "_generation", lambda *_: 0)
    rng = random.Random(seed)
    (tmp_path / "desk" / "book").mkdir(parents=True)
    desk = Desk(tmp_path / "desk" / "book", rng)
    deeds = [desk.copy, desk.delete, desk.rename, desk.rename, desk.replace, desk.swap, desk.swap]
    deeds += [desk.edit_outside, desk.edit_in_plait]
    for _ in range(6):
        for _ in range(rng.randint(1, 4)):
            while len(desk.whose) < 5:
                desk.create()
            rng.choice(deeds)()
        for path in desk.some(rng.randint(3, len(desk.whose))):
            desk.open(path)
    assert {each.id for each in Document.histories()} == desk.held.keys()
    for history_id, texts in desk.held.items():
        Document.attach(path := desk.free_name(), history_id)
        with Document.open(path) as doc:
            assert {version: doc.text(at=version) for version in texts} == texts
