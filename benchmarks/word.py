"""Sending and receiving, judged by LibreOffice and timed beside pandoc.

    python -m benchmarks.word FILE...           the round trips, on Markdown or plain text
    python -m benchmarks.word --speed NOVEL     with 1,000 changes; it needs the `judges` extra, or $PANDOC

Each edit is made twice: by LibreOffice in the .docx, and by cutting strings in the source, at a word that
markdown-it finds once in running text. The two results must be the same bytes.
"""

import argparse
import os
import random
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from markdown_it import MarkdownIt

from benchmarks.libreoffice import Office, Step, libreoffice
from editor import Document
from editor.diff.alignment import common_ends

_WORD_EDITS = "replace", "insert", "delete", "italic", "bold", "footnote"
_PARAGRAPH_EDITS = "split", "join", "move", "cut", "paragraph"
_CHANGES = 1000
_RUNS = 3


def _places(text: str, is_plain: bool) -> Iterator[tuple[str, bool, list[tuple[int, int]]]]:
    """A word of each paragraph, whether it is in bare prose, and where its own and the next such are."""
    offsets = [0, *(found.end() for found in re.finditer("\n", text)), len(text)]
    tokens = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(text)
    counts = Counter(re.findall(r"[a-z]+", text))

    def prose(at: int) -> list[tuple[int, int]]:
        if at >= len(tokens) or tokens[at].type != "paragraph_open" or tokens[at].level:
            return []
        start, stop = (offsets[line] for line in tokens[at].map or ())
        words = text[start:stop].rstrip("\r\n")
        is_bare = re.fullmatch(r"[A-Z](?:[^<{$^|\\\n]|\n(?=[A-Za-z]))*[a-z][.?!:]", words)
        is_chapter = is_plain and (len(words) < 200 or "_" in words)
        return [(start, start + len(words))] if is_bare and not is_chapter else []

    for at, token in enumerate(tokens):
        if (
            token.type != "inline"
            or re.search(r"[<{$^\\]|%%", token.content)
            or (is_plain and "_" in token.content)
        ):
            continue
        is_outer = [each for each in token.children or () if each.type == "text" and not each.level]
        for word in (
            word for each in is_outer for word in re.findall(r"(?<=\w )[a-z]{5,}(?= \w)", each.content)
        ):
            line = offsets[(token.map or [0])[0]]
            if counts[word] == 1 and text.count(word) == 1 and text.find(f" {word} ") >= line > 0:
                own, following = prose(at - 1), prose(at + 2)
                is_next = own and following and re.fullmatch(r"(\r?\n){2}", text[own[0][1] : following[0][0]])
                yield word, bool(own), own + (following if is_next else [])
                break


def planned(text: str, is_plain: bool, seed: int, most: int) -> tuple[list[Step], str]:
    """Edits for LibreOffice to make, and the source that they should give."""
    chance, blank = random.Random(seed), "\r\n" * 2 if "\r\n" in text else "\n\n"
    front = re.match(r"---\r?\n.*?\n---", text, re.DOTALL)
    places = [each for each in _places(text, is_plain) if not front or text.find(each[0]) > front.end()]
    chosen = sorted(chance.sample(range(len(places)), min(most, len(places))))
    steps: list[Step] = []
    cuts: list[tuple[int, int, str]] = []
    notes, busy_until = "", -1
    for word, is_prose, ranges in (places[index] for index in chosen):
        start, stop = text.find(word), text.find(word) + len(word)
        if (ranges[0][0] if ranges else start) <= busy_until:
            continue
        kinds = [
            *_WORD_EDITS[: 4 if is_plain else 5 + ("[^" not in text)],
            *_PARAGRAPH_EDITS * 2 * (len(ranges) == 2),
        ]
        kind, new = chance.choice([*kinds, *["split"] * is_prose]), f"zq{len(steps)}x"
        (first, last), (after, end) = ranges if len(ranges) == 2 else [(0, 0)] * 2
        busy_until = end + len(blank) if kind in _PARAGRAPH_EDITS and end else stop
        label = f"[^{notes.count('[^') + 1}]"
        step, cut = {
            "replace": (["replace", word, new], (start, stop, new)),
            "insert": (["insert", word, f", “{new}” & é"], (stop, stop, f", “{new}” & é")),
            "delete": (["replace", word + " ", ""], (start, stop + 1, "")),
            "italic": (["italic", word], (start, stop, f"_{word}_" if is_plain else f"*{word}*")),
            "bold": (["bold", word], (start, stop, f"**{word}**")),
            "footnote": (["footnote", word, f"See {new}."], (stop, stop, label)),
            "split": (["split", word], (stop, stop + 1, blank)),
            "join": (["join", word], (last, after, " ")),
            "move": (["move", word], (first, end, text[after:end] + blank + text[first:last])),
            "cut": (["cut", word], (first, after, "")),
            "paragraph": (["paragraph", word, f"Now {new}."], (last, last, f"{blank}Now {new}.")),
        }[kind]
        notes += f"{blank}{label}: See {new}." if kind == "footnote" else ""
        steps.append(step)
        cuts.append(cut)
    for start, stop, new in reversed(cuts):
        text = text[:start] + new + text[stop:]
    words = text.rstrip("\r\n")
    return steps, words + notes + text[len(words) :]


def checks(
    office: Office, source: Path, folder: Path, most_edits: int = 20
) -> Iterator[tuple[str, str, str]]:
    """Each check's name, what it gave and what it should have."""
    path, sent, back = (
        Path(shutil.copyfile(source, folder / source.name)),
        folder / "sent.docx",
        folder / "back.docx",
    )
    with Document.open(path) as document:

        def through(docx: Path, *steps: Step, base: str | None = None) -> str:
            office(docx, *steps, ["save", back])
            received = document.receive(back, base=base)
            return document.text(received.fork) + "".join(f"\nLOST {each}" for each in received.losses)

        def shown(docx: Path, *steps: Step) -> str:
            return " ".join(office(docx, *steps, ["text"])[-1].split())

        old, first = document.text(), document.send(sent).version
        yield "saved again", through(sent), old
        for seed, name in enumerate(("edited without tracking", "edited with tracking")):
            steps, new = planned(old, source.suffix == ".txt", seed, most_edits)
            counted_edits.update(step[0] for step in steps)
            yield name, through(sent, ["track", bool(seed)], *steps), new
        document.edit((0, 0), document.buffer.end, new)
        document.send(marked := folder / "since.docx", since=first)
        document.send(clean := folder / "new.docx")
        for verb, docx, base, text in ("Accept", clean, None, new), ("Reject", sent, first, old):
            step = "command", f"{verb}AllTrackedChanges"
            yield f"since, {verb.lower()} all: LibreOffice's text", shown(marked, step), shown(docx)
            yield f"since, {verb.lower()} all: received", through(marked, step, base=base), text


counted_edits: Counter[str] = Counter()


def round_trips(paths: list[Path]) -> int:
    passed: Counter[str] = Counter()
    with libreoffice() as office:
        for path in paths:
            with tempfile.TemporaryDirectory() as folder:
                try:
                    for name, got, wanted in checks(
                        office, path, Path(folder), 20 + path.stat().st_size // 10_000
                    ):
                        passed[name] += got == wanted
                        if got != wanted:
                            at = max(0, common_ends(got, wanted)[0] - 50)
                            print(
                                f"{path.name}, {name}:\n  got    {got[at : at + 170]!r}"
                                f"\n  wanted {wanted[at : at + 170]!r}"
                            )
                except RuntimeError as error:
                    print(f"{path.name}: {error}")
    print(f"edits: {counted_edits.total()}, {dict(counted_edits)}")
    for name, count in passed.items():
        print(f"{name}: {count} of {len(paths)}")
    return any(count < len(paths) for count in passed.values())


def _cpu_s(*command: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(list(map(str, command)), check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _race(name: str, plait: list[object], pandoc: list[object], made: Path | None = None) -> None:
    """In turns, each time from the same history and without the file that plait `made`."""
    home = Path(os.environ["PLAIT_HOME"])
    before, times = shutil.copytree(home, home.with_name(f"before {name}")), []
    for _ in range(_RUNS):
        shutil.rmtree(home)
        shutil.copytree(before, home)
        if made:
            made.unlink(missing_ok=True)
        times.append((_cpu_s(*plait), _cpu_s(*pandoc)))
    ours, theirs = map(min, zip(*times, strict=True))
    print(f"{name}: plait {ours:.2f} s of CPU, pandoc {theirs:.2f} s")


def speed(novel: Path, folder: Path) -> None:
    """Whole commands, from the start of the process. The changes are words replaced with tracking on."""
    if not (pandoc := os.environ.get("PANDOC")):
        import pypandoc

        pandoc = pypandoc.get_pandoc_path()
    plait, path = (sys.executable, "-m", "editor"), Path(shutil.copyfile(novel, folder / novel.name))
    text = novel.read_bytes().decode()
    words = [word for word, _, _ in _places(text, True)]
    words = random.Random(0).sample(words, _CHANGES)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed plait has its bytecode cached
    _cpu_s(*plait, "send", path, folder / "sent.docx")
    with libreoffice() as office:
        steps = [["replace", word, word.upper()] for word in words]
        office(folder / "sent.docx", ["track", True], *steps, ["save", folder / "back.docx"])
    for word in words:
        text = text.replace(word, word.upper())
    back, since = folder / "back.docx", folder / "since.docx"
    _race("receive", [*plait, "receive", path, back], [pandoc, back, "-o", folder / "pandoc.md"])
    got = subprocess.run([*plait, "show", path, "--at", "back"], check=True, capture_output=True).stdout
    print("exact to the byte:", got == text.encode())
    path.write_bytes(got)
    send = [*plait, "send", path, since, "--since", "sent sent.docx"]
    _race("send --since", send, [pandoc, "-f", "markdown", path, "-o", folder / "pandoc.docx"], since)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--speed", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PLAIT_HOME"] = f"{folder}/histories"
        if not arguments.speed:
            return round_trips(arguments.files)
        speed(arguments.files[0], Path(folder))
    return 0


if __name__ == "__main__":
    sys.exit(main())
