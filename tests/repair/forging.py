"""Stored rows altered in their structure, with their checksums made good."""

import json
from contextlib import suppress

from editor import PlaitError
from editor.store import checkpoints, chunks
from editor.store.packing import decode_run, pack, unpack
from tests.document.helpers import assert_reads_as, opened
from tests.repair.helpers import BOOK, act_at_random, records

ODD_VALUES = [
    None,
    True,
    False,
    0,
    1,
    -1,
    2,
    99,
    2**62,
    2**63,
    -(2**63),
    10**30,
    1.5,
    "",
    "x",
    "\ud800",
    "\x1b[2J",
]
ODD_VALUES += [
    "\r",
    "a\n\nb",
    "utf-16",
    "rot13",
    "ascii",
    [],
    [[]],
    [0, 0],
    [0, 9],
    [1, "x", True],
    {},
    {"source": 1},
]


def write_varied_history(path, rng, monkeypatch):
    monkeypatch.setattr(checkpoints, "MAX_TAIL", 6)
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 40)
    with opened(path, BOOK) as doc:
        doc.name("first")
        for _ in range(16):
            act_at_random(doc, rng, ["word ", "\n\n", "é"])
        doc.save()


def places(value):
    """(container, index) of everything within a JSON value."""
    for index in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, index
        yield from places(value[index])


def forged(key, packed, rng):
    """The row with one value in one of its lines of JSON changed, or with its lines disturbed."""
    lines = unpack(packed).split(b"\n")
    if lines[0].startswith(b'["page"') and rng.random() < 0.8:  # in format 1's form, its spans are JSON too
        page = decode_run(key, unpack(packed))
        lines = [json.dumps(["page", page.height, page.parts]).encode()]
    choice, line = rng.random(), rng.randrange(len(lines))
    if choice < 0.1:
        lines[line : line + 1] = rng.choice([[], [lines[line]] * 2, [rng.choice(lines)], [lines[line][:-3]]])
    else:
        line = line if key > 0 else 0
        value = json.loads(lines[line])
        container, index = rng.choice(list(places(value)))
        old = container[index]
        if choice < 0.2:
            del container[index]
        elif choice < 0.6 and type(old) is int:
            others = [each[at] for each, at in places(value) if type(each[at]) is int]
            container[index] = rng.choice([old + 1, old - 1, old + 3, -old, rng.choice(others)])
        else:
            container[index] = rng.choice(ODD_VALUES)
        lines[line] = json.dumps(value).encode()
    return pack(key, b"\n".join(lines))


def use_every_version(doc, exact_lines=True):
    """Read, walk and write on the whole history. Only saving may be refused."""
    for version in records(doc):
        text = doc.text(at=version.id)
        if exact_lines:
            assert_reads_as(doc.view(version.id), text, paragraphs=False)
    for fork in doc.forks():
        doc.open_fork(fork.name)
        doc.redo()
        while doc.undo() is not None:
            pass
        doc.edit((0, 0), (0, 0), "More")
        doc.commit()
    with suppress(PlaitError):
        doc.save()
