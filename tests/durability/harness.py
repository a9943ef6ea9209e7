"""Writers in processes of their own, forked from this warm one, that report each step before they take it."""

import gc
import json
import os
import random
import signal
import time
import traceback
from contextlib import suppress

from editor import Document, PlaitError
from tests.document.helpers import position_of

TEXT = "".join(f"Paragraph {number} has a few words in it.\n\n" for number in range(12))


class Child:
    """Runs `work(report)` in a new process. Reports go to a file, so that a kill loses none."""

    def __init__(self, folder, name, work):
        self._journal = folder / f"{name}.journal"
        descriptor = os.open(self._journal, os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_APPEND)
        gc.collect(1)
        self.pid = os.fork()
        if self.pid:
            os.close(descriptor)
            return
        try:
            gc.disable()
            work(lambda *event: os.write(descriptor, json.dumps([time.monotonic(), *event]).encode() + b"\n"))
        except BaseException:
            os.write(descriptor, json.dumps([0, "crashed", traceback.format_exc()]).encode() + b"\n")
        finally:
            os._exit(0)

    def kill(self):
        os.kill(self.pid, signal.SIGKILL)
        return self.finish()

    def finish(self):
        """Its reports, each [time, what, ...]. Fails if it met an exception."""
        os.waitpid(self.pid, 0)
        events = [json.loads(line) for line in self._journal.read_bytes().split(b"\n")[:-1]]
        assert not [event[2] for event in events if event[1] == "crashed"], events[-1][2]
        return events

    def wait_for_report(self):
        while not self._journal.stat().st_size:
            time.sleep(0.001)


def take_step(doc, rng, report, may_save=True):
    """Type a character, splice or save. Each text is reported before the history can have it."""
    text, choice = doc.text(), rng.random()
    if choice < 0.75:
        offset, character = rng.randint(0, len(text)), rng.choice("abcdé \n")
        report("text", text[:offset] + character + text[offset:])
        doc.buffer.type(position_of(text, offset), position_of(text, offset), character)
    elif choice < 0.85 or not may_save:
        lines, line = doc.lines_of(paragraphs=(0, 1), at="source"), rng.randrange(doc.buffer.line_count)
        onto = line, min(line + rng.randint(0, 3), doc.buffer.line_count)
        report("text", doc.preview_splice("source", lines, onto).text())
        doc.splice("source", lines, onto)
    else:
        report("saving", text)
        with suppress(PlaitError):
            doc.save()
            report("saved", text)


def prepare(path):
    path.write_text(TEXT)
    with Document.open(path) as doc:
        doc.fork("source")
        doc.edit((0, 0), (0, 0), "Borrowed ")


def write_until_killed(path, seed, poll_s, step_s, may_save=True):
    def work(report):
        rng = random.Random(seed)
        report("opening")
        doc = Document.open(path)
        polled_s = time.monotonic()
        while True:
            take_step(doc, rng, report, may_save)
            time.sleep(step_s)
            if time.monotonic() - polled_s >= poll_s:
                polled_s = time.monotonic()
                doc.poll()

    return work
