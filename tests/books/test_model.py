"""Random work on a book, beside a model in which a version is a dictionary of texts in order."""

import os
import random
from itertools import count

import pytest

from editor import Book, Document
from editor.books.order import in_natural_order
from tests.books.helpers import on_disk, write

SEEDS = range(int(os.environ.get("PLAIT_TEST_SEEDS", 2)))
STEPS = 30


class Writer:
    def __init__(self, folder, seed):
        self.folder, self.rng, self.numbers = folder, random.Random(seed), count(100)
        self.fork, self.names, self.written = "main", {}, []
        self.forks = {"main": {f"{number}.md": self.paragraph() + self.paragraph() for number in range(3)}}
        self.book = Book.open(write(folder, self.texts))
        self.book.commit()

    @property
    def texts(self):
        return self.forks[self.fork]

    def paragraph(self):
        self.written.append(" ".join(f"w{next(self.numbers)}" for _ in range(5)))
        return self.written[-1] + "\n\n"

    def some(self):
        return self.rng.choice(list(self.texts))

    def new_path(self):
        return f"{self.rng.choice(['', '', 'part/'])}{self.rng.randrange(9)}-{next(self.numbers)}.md"

    def put(self, index, path, text):
        items = [item for item in self.texts.items() if item[0] != path]
        self.forks[self.fork] = dict([*items[:index], (path, text), *items[index:]])

    def type_in_book(self):
        path, new = self.some(), self.paragraph()
        document = self.book.document(path, keep=self.rng.random() < 0.5)
        document.edit((0, 0), (0, 0), new)
        document.save()
        self.texts[path] = new + self.texts[path]

    def type_alone(self):
        path, new = self.some(), self.paragraph()
        with Document.open(self.folder / path) as document:
            document.edit((0, 0), (0, 0), new)
            document.save()
        self.texts[path] = new + self.texts[path]

    def edit_outside(self):
        self.texts[self.some()] += self.paragraph()
        write(
            self.folder,
            {path: text for path, text in self.texts.items() if on_disk(self.folder)[path] != text},
        )

    def add_outside(self):
        if not (self.folder / "plait.toml").exists():
            self.texts[path := self.new_path()] = self.paragraph()
            write(self.folder, {path: self.texts[path]})
            self.forks[self.fork] = {path: self.texts[path] for path in in_natural_order(self.texts)}

    def add(self):
        index, path, text = self.rng.randint(0, len(self.texts)), self.new_path(), self.paragraph()
        self.book.add(path, text, index=index)
        self.put(index, path, text)

    def rename(self):
        old, new = self.some(), self.new_path()
        self.book.rename(old, new)
        self.forks[self.fork] = {new if path == old else path: text for path, text in self.texts.items()}

    def move(self):
        path, index = self.some(), self.rng.randrange(len(self.texts))
        self.book.move(path, index)
        self.put(index, path, self.texts[path])

    def split(self):
        path, new = self.some(), self.new_path()
        first, _, rest = self.texts[path].partition("\n\n")
        if rest:
            self.book.split(path, 2, new)
            self.texts[path] = first + "\n\n"
            self.put(list(self.texts).index(path) + 1, new, rest)

    def join(self):
        if (first := self.some()) != (second := self.some()):
            self.book.join(first, second)
            self.texts[first] += self.texts.pop(second)

    def remove(self):
        if len(self.texts) > 2:
            self.book.commit()
            path = self.some()
            self.book.remove(path) if self.rng.random() < 0.5 else (self.folder / path).unlink()
            del self.texts[path]

    def replace_and_undo(self):
        self.book.replace(self.book.preview_replace(" w", " x"))
        if any(text != on_disk(self.folder)[path] for path, text in self.texts.items()):
            self.book.undo()

    def name(self):
        self.book.name(name := f"name {next(self.numbers)}")
        self.names[name] = dict(self.texts)

    def start_fork(self):
        at, name = self.rng.choice([None, *self.names]), f"fork {next(self.numbers)}"
        self.book.fork(name, at)
        self.forks[name], self.fork = dict(self.names.get(at, self.texts)), name

    def switch(self):
        self.fork = self.rng.choice(list(self.forks))
        self.book.switch(self.fork)

    def restore(self):
        rev, texts = self.rng.choice([*self.names.items(), *self.forks.items()])
        self.book.restore(rev)
        self.forks[self.fork] = dict(texts)

    def work_apart_and_merge(self):
        """Theirs reshapes the book, and ours rewords one paragraph, which must follow wherever that went."""
        ours, word = self.fork, self.texts[self.some()].split()[2]
        self.book.fork(theirs := f"fork {next(self.numbers)}")
        self.forks[theirs], self.fork = dict(self.texts), theirs
        for step in self.rng.choices([self.add, self.rename, self.move, self.split, self.join], k=3):
            step()
        self.book.switch(ours)
        self.book.replace(self.book.preview_replace(word, word + "s"))
        self.book.merge(theirs)
        self.fork = ours
        self.forks[ours] = {path: text.replace(word, word + "s") for path, text in self.forks[theirs].items()}

    def reopen(self):
        self.book.close()
        self.book = Book.open(self.folder)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_book_agrees_with_a_dictionary_of_texts(tmp_path, seed):
    writer = Writer(tmp_path / "book", seed)
    steps = (
        "type_in_book type_alone edit_outside add_outside add rename move split join remove replace_and_undo"
    )
    steps += " name start_fork switch switch restore work_apart_and_merge reopen"
    done = []
    try:
        for step in writer.rng.choices(steps.split(), k=STEPS):
            done.append(step)
            getattr(writer, step)()
            files = on_disk(writer.folder)
            files.pop("plait.toml", None)
            assert files == writer.texts, done
            if step in ("add_outside", "remove") or writer.rng.random() < 0.5:
                assert list(writer.book.texts()) == list(writer.texts.items()), done
                assert (writer.book.file_fork, writer.book.unsaved()) == (writer.fork, []), done
        assert {fork.name for fork in writer.book.forks()} == writer.forks.keys()
        for rev, texts in (writer.forks | writer.names).items():
            assert list(writer.book.texts(rev)) == list(texts.items()), (rev, done)
        ever = " ".join(each.passage.text for each in writer.book.search("w"))
        assert all(paragraph in ever for paragraph in writer.written)
    finally:
        writer.book.close()
