"""Three to five machines that write, sync and meet every fault, judged by a model that knows only sentences.

Each machine has its own copy of the remote folder, and a carrier copies files between them badly. Or else all
share one real git repository, which loses and spoils refs.
"""

import os
import random
import shutil
import sqlite3
import subprocess
import time
from contextlib import closing, contextmanager
from unittest.mock import patch

from editor import Book, Document
from editor.books import whereabouts
from editor.store.database import Database
from editor.sync import compaction
from tests.document.helpers import replace
from tests.sync.machines import CHAPTERS, STORY, Machine, segments_in, snapshot_of
from tests.sync.test_forgetting import holds

DAY_NS = 86_400 * 10**9
NOUNS = "anchor barrel candle dinghy gull harbour inlet jetty keel mast net oar".split()  # noqa: SIM905


class Simulation:
    def __init__(self, root, seed, is_book, through_git=False):
        self.repository = root / "remote.git" if through_git else None
        if through_git:
            self.git("init", "--bare", "--template=")
        self.rng, self.root, self.is_book = random.Random(seed), root, is_book
        self.machines, self.clock_errors_ns, self.seen, self.steps = [], {}, {}, []
        self.standing, self.removed, self.forgotten, self.count = set(), set(), {}, 0
        self.moved = set()
        first = self.add_machine()
        for name, text in CHAPTERS.items() if is_book else ():
            (first.path / name).write_text(text)
        if not is_book:
            first.path.write_text(STORY)
        first.sync()
        for _ in range(self.rng.randint(2, 3)):
            other = self.add_machine()
            if self.rng.random() < 0.4:
                first.copy_files_to(other)
            self.carry(first, other, badly=False)
            other.sync()

    def add_machine(self):
        name = f"m{len(self.machines)}"
        machine = Machine(
            self.root, name, self.root / name / "remote", "book" if self.is_book else "novel.md"
        )
        machine.remote.symlink_to(self.repository) if self.repository else machine.remote.mkdir()
        if self.is_book:
            machine.path.mkdir()
        self.machines.append(machine)
        self.clock_errors_ns[name] = self.rng.choice([0, 0, -400 * DAY_NS, 900 * DAY_NS])
        return machine

    def git(self, *words):
        command = ["git", f"--git-dir={self.repository}", *words]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()

    def run(self, step_count):
        deeds = {self.write: 8, self.sync: 9, self.carry_some: 9, self.cut: 2, self.undo: 1, self.label: 1.5}
        deeds |= {self.clash: 0.7, self.spoil: 1, self.clone: 0.4, self.kill: 1, self.forget: 0.3}
        deeds |= {self.restore: 1.5, self.unplug: 0.5, self.comment: 0.5}
        deeds |= {self.split: 0.7, self.rename: 0.4} if self.is_book else {}
        with patch.object(compaction, "MOST_SEGMENTS", 4):
            for _ in range(step_count):
                (deed,), machine = (
                    self.rng.choices([*deeds], [*deeds.values()]),
                    self.rng.choice(self.machines),
                )
                self.steps.append(f"{deed.__name__} {machine.name}")
                with self.clock_of(machine):
                    deed(machine)
            self.settle()

    @contextmanager
    def clock_of(self, machine):
        now_ns = time.time_ns
        with patch.object(time, "time_ns", lambda: now_ns() + self.clock_errors_ns[machine.name]):
            yield

    # What writers do

    @contextmanager
    def editing(self, machine):
        with machine.open() as whole:
            document = whole.document(self.rng.choice(whole.paths())) if self.is_book else whole
            yield document
            if self.rng.random() < 0.8:
                document.save()

    def new_sentence(self):
        self.count += 1
        return f"Line{self.count:03} {' '.join(self.rng.sample(NOUNS, 6))} end{self.count:03}."

    def write(self, machine):
        with self.editing(machine) as document:
            lines = document.text().split("\n")
            line = self.rng.choice([number for number, text in enumerate(lines) if text and number] or [0])
            document.edit((line, 0), (line, 0), (sentence := self.new_sentence()) + "\n\n")
            self.standing.add(sentence)

    def cut(self, machine):
        with self.editing(machine) as document:
            if here := sorted(each for each in self.standing if each + "\n\n" in document.text()):
                replace(document, (sentence := self.rng.choice(here)) + "\n\n", "")
                self.standing.remove(sentence), self.removed.add(sentence)

    def split(self, machine):
        """Move a sentence to a new chapter. If it was cut elsewhere meanwhile, it rightly stays there."""
        if (machine.path / "plait.toml").exists():  # a new file is then no chapter
            return
        with self.editing(machine) as document:
            if not (here := sorted(each for each in self.standing if each + "\n\n" in document.text())):
                return
            replace(document, (sentence := self.rng.choice(here)) + "\n\n", "")
        (machine.path / f"new{len(self.steps)}.md").write_text(f"# New\n\n{sentence}\n\nThe end.\n")
        self.moved.add(sentence)

    def rename(self, machine):
        with machine.open() as book:
            book.rename(self.rng.choice(book.paths()), f"renamed{len(self.steps)}.md")

    def undo(self, machine):
        with self.editing(machine) as document:
            before = document.text()
            if document.entry().kind == "edit":
                document.undo()
            self.standing -= {
                each for each in self.standing if each in before and each not in document.text()
            }
            self.removed -= {each for each in self.removed if each in document.text()}

    def clash(self, machine):
        with self.editing(machine) as document:
            self.count += 1
            document.edit((0, 0), (0, len(document.lines(0, 1)[0])), f"# Title{self.count}")

    def label(self, machine):
        with machine.open() as whole:
            forks, name = [fork.name for fork in whole.forks()], self.rng.choice(["alt", "draft"])
            if not any(name in each for each in (*forks, *whole.names())):
                self.rng.choice([whole.fork, whole.name])(name)
            elif self.is_book:
                whole.switch(self.rng.choice(forks))
            else:
                whole.open_fork(self.rng.choice(forks)), whole.save()

    def comment(self, machine):
        with self.editing(machine) as document:
            document.add_comment((0, 0), (0, 1), f"Remark {len(self.steps)}")

    def forget(self, machine):
        if here := sorted(each for each in self.standing if each in machine.text):
            sentence = self.rng.choice(here)
            secret = sentence.split()[-1][:-1]
            (Book if self.is_book else Document).forget(machine.use().path, secret)
            self.standing.remove(sentence)
            self.forgotten[secret] = machine

    def sync(self, machine):
        machine.sync()

    # What goes wrong

    def carry_some(self, machine):
        self.carry(
            machine, self.rng.choice([each for each in self.machines if each is not machine]), badly=True
        )

    def carry(self, source, target, badly):
        """Copy what is new and delete what was deleted, as far as this pair has seen."""
        known = self.seen.setdefault((source.name, target.name), set())
        files = {path.relative_to(source.remote): path for path in segments_in(source.remote)}
        for name in sorted(known - files.keys()):
            (target.remote / name).unlink(missing_ok=True)
            known.remove(name)
        for name, path in files.items():
            data, copy, luck = path.read_bytes(), target.remote / name, self.rng.random() if badly else 1
            if name not in known and luck > 0.2:
                copy.parent.mkdir(parents=True, exist_ok=True)
                if luck < 0.3:
                    copy.with_name(f"{copy.stem[:32]} (conflicted copy).segment").write_bytes(data)
                elif luck < 0.4 and not copy.exists():
                    copy.write_bytes(data[: len(data) // 2])
                else:
                    copy.write_bytes(data)
                    known.add(name)

    def unplug(self, machine):
        away = machine.remote.rename(machine.root / "away")
        assert machine.sync().offline
        away.rename(machine.remote)

    def spoil_refs(self):
        refs, luck = self.git("for-each-ref", "--format=%(refname)"), self.rng.random()
        for ref in refs if luck < 0.3 else self.rng.sample(refs, min(1, len(refs))):
            self.git("update-ref", *(["-d", ref] if luck < 0.6 else [ref, self.rng.choice(refs)]))

    def spoil(self, machine):
        self.spoil_refs() if self.repository else self.spoil_files(machine)

    def spoil_files(self, machine):
        files, luck = segments_in(machine.remote), self.rng.random()
        for path in files if luck < 0.3 else self.rng.sample(files, min(1, len(files))):
            data = bytearray(path.read_bytes())
            if luck < 0.6:
                path.unlink()
            else:
                data[self.rng.randrange(len(data))] ^= 1
                path.write_bytes(data)

    def clone(self, machine):
        """A copy of the whole machine, PLAIT_HOME and all."""
        if len(self.machines) < 5:
            twin = self.add_machine()
            shutil.rmtree(twin.root)
            shutil.copytree(machine.root, twin.root, symlinks=True)
            # Two machines have the same paths; here the copy must be told its own.
            for card in twin.home.rglob("*.json"):
                card.unlink()
            self.attach(machine, twin)

    def restore(self, machine):
        """Make a backup, or put the last one back. What only this machine had is then nobody's to keep."""
        backup, places = self.root / f"backup of {machine.name}", (machine.home, machine.path.parent)
        if not backup.exists():
            for place in places:
                shutil.copytree(place, backup / place.name)
            return
        for place in places:
            shutil.rmtree(place)
            (backup / place.name).rename(place)
        backup.rmdir()
        texts = "".join(text for each in self.machines for text in each.forks().values())
        self.standing = {each for each in self.standing if each in texts}
        self.removed = {each for each in self.removed if each not in texts}
        self.forgotten = {secret: each for secret, each in self.forgotten.items() if each is not machine}

    def attach(self, machine, twin):
        machine.use()
        histories = [each for each in Document.histories() if each.exists]
        twin.use()
        if self.is_book:
            whereabouts.enter(twin.path, next(twin.home.glob("books/*.db")).stem)
        for each in histories:
            Document.attach(twin.root / each.path.relative_to(machine.root), each.id)
        for database in twin.home.glob("*/*.db"):
            with closing(sqlite3.connect(database, isolation_level=None)) as connection:
                query = "UPDATE notes SET json = replace(json, ?, ?) WHERE key = 'remote'"
                connection.execute(query, (str(machine.remote), str(twin.remote)))

    def kill(self, machine):
        """A real exit, in a forked process, just before some write."""
        writes_left = self.rng.randrange(7)
        if child := os.fork():
            assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 0
            return

        def deadly(function):
            def wrapped(*arguments, **options):
                nonlocal writes_left
                if (writes_left := writes_left - 1) < 0:
                    os._exit(0)
                return function(*arguments, **options)

            return wrapped

        try:
            Database.transaction, os.replace, os.unlink = map(
                deadly, (Database.transaction, os.replace, os.unlink)
            )
            machine.sync()
            os._exit(0)
        finally:
            os._exit(1)

    # The end

    def settle(self):
        """The carrier recovers: from now on all use one folder, with whatever files any copy had."""
        remote = self.repository or self.root / "remote"
        for machine in () if self.repository else self.machines:
            shutil.copytree(machine.remote, remote, dirs_exist_ok=True)
            shutil.rmtree(machine.remote)
            machine.remote.symlink_to(remote)
        for _ in range(6):
            before = snapshot_of(remote)
            outcomes = [machine.sync() for machine in self.machines]
            if snapshot_of(remote) == before and not any(each.received_versions for each in outcomes):
                break
        else:
            raise AssertionError("syncing never came to rest")
        first, forks = self.machines[0], self.machines[0].forks()
        for machine in self.machines:
            assert machine.forks() == forks
            assert self.past_of(first) == self.past_of(machine)
            assert self.is_book or machine.files() == first.files()
            reports = (
                [each.report for each in Book.check(machine.path)]
                if self.is_book
                else [Document.check(machine.path)]
            )
            assert all(report.is_sound for report in reports)
        assert [each for each in self.standing if not any(each in text for text in forks.values())] == []
        assert "mixed" not in forks
        if list(forks) == ["main"]:
            assert [each for each in self.removed - self.moved if each in forks["main"]] == []
        for secret in self.forgotten:
            assert not any(
                holds(place, secret) for each in self.machines for place in (each.home, each.path.parent)
            )
            if not any(each.waiting_files for each in outcomes):
                assert not holds(self.files_at(remote), secret)

    def files_at(self, remote):
        if not self.repository:
            return remote
        (folder := self.root / "checked out").mkdir(exist_ok=True)
        for commit in self.git("for-each-ref", "--format=%(objectname)"):
            command = ["git", f"--git-dir={remote}", "show", f"{commit}:segment"]
            (folder / commit).write_bytes(subprocess.check_output(command))
        return folder

    def past_of(self, machine):
        with machine.open() as whole:
            entries = [each.entry if self.is_book else each for each in whole.log()]
            comments = sorted(each.text for each in whole.comments())
            return sorted(each.id for each in entries), whole.names(), whole.file_fork, comments
