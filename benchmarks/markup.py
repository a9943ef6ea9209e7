"""How plait rewraps, outlines and counts real documents, with pandoc as the judge.

Run `python -m benchmarks.markup FOLDER...` with the `judges` extra, or with PANDOC naming the program.
LaTeX's counts are set beside texcount's (text, headers and captions) if it is installed or TEXCOUNT names it.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any

from benchmarks import pandoc
from editor.markup.markup import Markup, in_paragraphs
from editor.markup.outline import outline_of
from editor.markup.reading import Reading
from editor.markup.refill import rewrap
from editor.markup.registry import markup_of
from editor.steps import finish

WIDTHS = 40, 72, 200
ENDLESS_WIDTH = 10**6
COUNT_TOLERANCE = 0.03
TEXCOUNT = os.environ.get("TEXCOUNT") or shutil.which("texcount")
# By the format's name. Every reader judges rewrapping; the first judges the outline and the last the count.
# CommonMark does not read the words inside HTML, and "smart" tells a space after "e.g." from a soft break.
READERS = {
    "markdown": ("commonmark_x", "markdown-smart"),
    **{name: (name,) for name in ("latex", "rst", "asciidoc", "org", "typst")},
}
COLUMNS = (
    "format | files | same after rewrap | lines refilled | soft breaks joined | same outline"
    " | count within 3% | median error | worst error"
)


@dataclass
class Verdict:
    """One file's. `misses` says, for each of "rewrap", "outline" and "count" that missed, where."""

    misses: dict[str, str] = field(default_factory=dict)
    tally: Counter[str] = field(default_factory=Counter)
    count_error: float = 0


def judge(text: str, markup: Markup[Any]) -> Verdict:
    """Raises `Unreadable` if none of pandoc's readers for the format can read the text."""
    trees, verdict = {}, Verdict()
    for reader in READERS[markup.name]:
        try:
            trees[reader] = pandoc.tree_of(text, reader)
        except pandoc.Unreadable:
            if not trees and reader == READERS[markup.name][-1]:
                raise
    lines = text.split("\n")
    _judge_rewrap(lines, markup, trees, verdict)
    tree = next(iter(trees.values()))
    # Pandoc files AsciiDoc's first heading under metadata.
    title = tree["meta"].get("title", {}).get("c", []) if markup.name == "asciidoc" else []
    _judge_outline(lines, markup, title, tree["blocks"], verdict)
    blocks = [*trees.values()][-1]["blocks"]
    ours, theirs = _word_count(lines, markup), pandoc.word_count(title) + pandoc.word_count(blocks)
    counter = "pandoc"
    if markup.name == "latex" and TEXCOUNT:
        counter, theirs = "texcount", _texcount(text, TEXCOUNT)
    verdict.count_error = (ours - theirs) / max(theirs, 1)
    if abs(verdict.count_error) > COUNT_TOLERANCE:
        verdict.misses["count"] = f"{ours} for {counter}'s {theirs} ({verdict.count_error:+.1%})"
    return verdict


def _judge_rewrap(lines: list[str], markup: Markup[Any], trees: dict[str, Any], verdict: Verdict) -> None:
    """A line is refilled if it changes at some width. Soft breaks are pandoc's, at an endless width."""
    written = unchanged = Counter(line for line in lines if line.strip())
    for width in (*WIDTHS, ENDLESS_WIDTH):
        new = [line for each in rewrap(lines, width, markup, markup.start) for line in each.new]
        unchanged = unchanged & Counter(new)
        for reader, before in trees.items():
            try:
                after = pandoc.tree_of("\n".join(new), reader)
            except pandoc.Unreadable as error:
                verdict.misses.setdefault("rewrap", f"at {width}, {reader} fails: {error}")
                continue
            if difference := _difference(pandoc.unwrapped(before), pandoc.unwrapped(after)):
                verdict.misses.setdefault("rewrap", f"at {width}, by {reader}:{difference}")
            if width == ENDLESS_WIDTH:
                had, has = (len([*pandoc.nodes(each["blocks"], "SoftBreak")]) for each in (before, after))
                verdict.tally.update(breaks=had, joined=had - has)
    verdict.tally.update(lines=written.total(), refilled=written.total() - unchanged.total())


def _difference(before: Any, after: Any) -> str:
    if before == after:
        return ""
    dumps = [json.dumps(tree, ensure_ascii=False) for tree in (before, after)]
    at = next(at for at, (old, new) in enumerate(zip_longest(*dumps)) if old != new)
    return "".join(f"\n      {dump[max(0, at - 80) : at + 100]}" for dump in dumps)


def _judge_outline(lines: list[str], markup: Markup[Any], title: Any, blocks: Any, verdict: Verdict) -> None:
    sections = finish(outline_of(lines, len(lines), markup, for_reader=True))
    ours = _nested((section.level, _as_read(section.title, markup)) for section in sections)
    headers = [(0, None, title)] * bool(title) + [*pandoc.nodes(blocks, "Header")]
    theirs = _nested((level, pandoc.text_of(words)) for level, _, words in headers)
    for our, their in zip_longest(ours, theirs):
        if our != their:
            verdict.misses["outline"] = f"{our} for pandoc's {their}; {len(ours)} for {len(theirs)} in all"
            return


def _as_read(title: str, markup: Markup[Any]) -> str:
    read, at = "", 0
    for start, stop, _, reads in sorted(markup.inlines(title), key=lambda each: (each.start, -each.stop)):
        if reads is not None and start >= at:
            read, at = read + title[at:start] + reads, stop
    return read + title[at:]


def _nested(headings: Iterable[tuple[int, str]]) -> list[tuple[int, str]]:
    """How deep each heading lies among the others, and the letters and digits of its title."""
    nested, levels = [], list[int]()
    for level, title in headings:
        levels = [*(outer for outer in levels if outer < level), level]
        nested.append((len(levels), "".join(filter(str.isalnum, title))))
    return nested


def _word_count(lines: list[str], markup: Markup[Any]) -> int:
    count, state = 0, markup.start
    for paragraph in in_paragraphs(lines):
        reading = Reading(markup, paragraph, state)
        count, state = count + reading.word_count(), reading.state_after
    return count


def _texcount(text: str, script: str) -> int:
    options = "-sum=1,1,1,0,0,0,0", "-0", "-quiet", "-utf8", "-"
    run = subprocess.run(["perl", script, *options], input=text.encode(), capture_output=True, check=True)
    return int(run.stdout.split()[0])


def _row(name: str, verdicts: list[Verdict]) -> str:
    tally = sum((verdict.tally for verdict in verdicts), Counter[str]())
    errors = [verdict.count_error for verdict in verdicts]

    def passed(figure: str) -> str:
        count = sum(figure not in verdict.misses for verdict in verdicts)
        return f"{count} ({count / len(verdicts):.0%})"

    return (
        f"| {name} | {len(verdicts)} | {passed('rewrap')} | {tally['refilled'] / max(tally['lines'], 1):.0%}"
        f" | {tally['joined'] / max(tally['breaks'], 1):.0%} | {passed('outline')} | {passed('count')}"
        f" | {statistics.median(map(abs, errors)):.1%} | {max(errors, key=abs):+.1%} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.markup", description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, metavar="FOLDER", help="a folder, or one document")
    verdicts: dict[str, list[Verdict]] = defaultdict(list)
    for given in parser.parse_args().paths:
        if not given.exists():
            parser.error(f"{given} does not exist")
        for path in sorted(given.rglob("*")) if given.is_dir() else [given]:
            markup = markup_of(path.name) if path.suffix and path.is_file() else None
            if markup is None or markup.name not in READERS:
                continue
            try:
                verdict = judge(path.read_text(encoding="utf-8-sig"), markup)
            except (pandoc.Unreadable, UnicodeError) as error:
                print(f"not judged: {path}: {error}", flush=True)
                continue
            verdicts[markup.name].append(verdict)
            for figure, where in verdict.misses.items():
                print(f"{figure}: {path}: {where}", flush=True)
    if not verdicts:
        sys.exit("There was no document that both plait and pandoc read.")
    print(f"\nBy {pandoc.version()}:\n\n| {COLUMNS} |\n{'|---' * (COLUMNS.count('|') + 1)}|")
    print("\n".join(_row(name, each) for name, each in sorted(verdicts.items())))


if __name__ == "__main__":
    main()
