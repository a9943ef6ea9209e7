"""The same recorded typing through Loro, Vim and git. Each gives nothing if it is not installed."""

import json
import shutil
import statistics
import subprocess
from os.path import commonprefix
from pathlib import Path

from benchmarks.figures import folder_kb, require, say, timed_ms
from benchmarks.traces import Trace

try:
    import loro
except ImportError:
    loro = None

SCREEN_LINES = 40
Visits = dict[int, list[str]]
"""Burst index -> the first screen of the text after it, in the order to visit."""

_VIM_SCRIPT = """
set undolevels=1000000 noswapfile encoding=utf-8 fileformats=unix nofixendofline
let job = json_decode(join(readfile('job.json')))
let numbers = []
edit vim.txt
call setline(1, job.start)
for [first, removed, lines] in job.edits
  let &undolevels = &undolevels
  call append(first + removed, lines)
  call deletebufline('%', first + 1, first + removed)
  call add(numbers, changenr())
endfor
write
wundo vim.undo
bwipeout
let found = {'open': [], 'jump': [], 'screens': []}
for _ in range(5)
  silent! bwipeout vim.txt
  let start = reltime()
  edit vim.txt
  rundo vim.undo
  call add(found.open, reltimefloat(reltime(start)) * 1000)
endfor
for index in job.visits
  let start = reltime()
  silent execute 'undo' numbers[index]
  let screen = getline(1, job.screen)
  call add(found.jump, reltimefloat(reltime(start)) * 1000)
  call add(found.screens, screen)
endfor
call writefile([json_encode(found)], 'found.json')
qall!
"""


def replay_in_loro(trace: Trace, folder: Path) -> list[object]:
    """Type the trace and write a snapshot. Returns each burst's version; none if Loro is absent."""
    if loro is None:
        return []
    doc = loro.LoroDoc()
    text = doc.get_text("text")
    text.insert(0, trace.start_text)
    frontiers = []
    for burst in trace.bursts:
        for offset, deleted, inserted, _, _ in burst:
            text.splice(offset, deleted, inserted)
        doc.commit()
        frontiers.append(doc.oplog_frontiers)
    (folder / "loro").write_bytes(doc.export(loro.ExportMode.Snapshot()))
    return frontiers


def measure_loro(frontiers: list[object], visits: Visits, final_text: str, folder: Path) -> dict[str, float]:
    if loro is None:
        say("Loro is absent (pip install loro)")
        return {}
    say("Loro")

    def first_screen(index: int) -> list[str]:
        doc.checkout(frontiers[index])
        return doc.get_text("text").to_string().split("\n", SCREEN_LINES)[:SCREEN_LINES]

    doc = loro.LoroDoc()
    doc.import_((folder / "loro").read_bytes())
    require(doc.get_text("text").to_string() == final_text, "Loro's replay")
    checkouts = [timed_ms(first_screen, index) for index in visits]
    require([screen for _, screen in checkouts] == list(visits.values()), "Loro's checkout")
    doc.checkout_to_latest()
    forks = {index: timed_ms(doc.fork_at, frontiers[index]) for index in list(visits)[:20]}
    for index, (_, fork) in forks.items():
        require(fork.get_text("text").to_string().split("\n")[:SCREEN_LINES] == visits[index], "Loro's fork")
    return {
        "disk_kb": (folder / "loro").stat().st_size / 1000,
        "visit_ms": statistics.median(ms for ms, _ in checkouts),
        "fork_ms": statistics.median(ms for ms, _ in forks.values()),
    }


def measure_vim(trace: Trace, visits: Visits, folder: Path) -> dict[str, float]:
    if not shutil.which("vim"):
        say("Vim is absent")
        return {}
    say("Vim")
    edits = []
    old = trace.start_text.split("\n")
    for text in trace.texts():
        new = text.split("\n")
        # At least one line is replaced by at least one, since a Vim buffer cannot be without lines.
        head = len(commonprefix([old[:-1], new[:-1]]))  # noqa: RUF071
        tail = len(commonprefix([old[:head:-1], new[:head:-1]]))  # noqa: RUF071
        edits.append((head, len(old) - head - tail, new[head : len(new) - tail]))
        old = new
    job = {
        "start": trace.start_text.split("\n"),
        "edits": edits,
        "visits": list(visits),
        "screen": SCREEN_LINES,
    }
    (folder / "job.json").write_text(json.dumps(job))
    (folder / "job.vim").write_text(_VIM_SCRIPT)
    subprocess.run(
        ["vim", "-Nu", "NONE", "-i", "NONE", "-es", "-S", "job.vim"], cwd=folder, stdin=subprocess.DEVNULL
    )
    found = json.loads((folder / "found.json").read_text())
    require(found["screens"] == list(visits.values()), "Vim's undo")
    return {
        "jump_ms": statistics.median(found["jump"]),
        "open_ms": statistics.median(found["open"]),
        "disk_kb": (folder / "vim.undo").stat().st_size / 1000,
    }


def measure_git(trace: Trace, final_text: str, folder: Path) -> dict[str, float]:
    if not shutil.which("git"):
        say("git is absent")
        return {}
    say("git")
    git = ["git", "--git-dir", str(folder / "git")]
    subprocess.run([*git, "init", "--quiet", "--bare", "--template="], check=True)
    with subprocess.Popen([*git, "fast-import", "--quiet"], stdin=subprocess.PIPE) as importer:
        assert importer.stdin is not None
        for second, text in enumerate(trace.texts()):
            data = text.encode()
            header = f"commit refs/heads/main\ncommitter plait <> {second} +0000\ndata 0\n"
            importer.stdin.write(f"{header}M 644 inline text\ndata {len(data)}\n".encode() + data)
    subprocess.run([*git, "repack", "-adfq"], check=True)
    require(subprocess.check_output([*git, "show", "main:text"]).decode() == final_text, "git")
    return {"disk_kb": folder_kb(folder / "git")}
