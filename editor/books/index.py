"""Keeping a LaTeX main file or a SUMMARY.md in step with chapters that come, go or move."""

import posixpath
import re
from collections.abc import Mapping, Sequence
from urllib.parse import quote

from editor.books.order import Order, Reference

_TEX_ENTRY = re.compile(r"([ \t]*)(\\[a-z]+)\s*\{[^{}]*\}[ \t]*(%.*)?\s*")
_SUMMARY_ENTRY = re.compile(r"([ \t]*)([-*+] +)?\[.*\]\([^()]*\)\s*")
_LIST_ITEM = re.compile(r"[ \t]*[-*+] ")


def reindexed(
    text: str, index: str, order: Order, chapters: Sequence[str], renames: Mapping[str, str], title: str
) -> str:
    """The index file's text for these chapters. `title` is that of a chapter which the order lacks.

    Only a line that does nothing but name one chapter is moved, removed or taken as a model.
    """
    assert order.source is not None
    is_tex, base = not order.source.endswith(".md"), posixpath.dirname(order.source) or "."
    entry, offset = _TEX_ENTRY if is_tex else _SUMMARY_ENTRY, 0
    lines: list[str] = []
    slots: dict[str, int] = {}

    def name_of(path: str, model: str) -> str:
        name = posixpath.relpath(f"/{path}", f"/{base}")
        return quote(name) if not is_tex else name if model.endswith(".tex") else name.removesuffix(".tex")

    waiting: list[Reference] = sorted(
        (each for each in order.references if each.within == index), key=lambda each: -each.start
    )
    for line in re.findall(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text):
        start, offset, own = offset, offset + len(line), []
        while waiting and waiting[-1].start < offset:
            own.append(waiting.pop())
        for path, _, first, stop in reversed(own):
            if path in renames:
                line = line[: first - start] + name_of(renames[path], text[first:stop]) + line[stop - start :]
        if len(own) == 1 and entry.fullmatch(line):
            slots[renames.get(own[0].path, own[0].path)] = len(lines)
        lines.append(line)
    newline = "\r\n" if "\r\n" in text else "\n"
    staying = [path for path in chapters if path in slots]
    places = dict(zip(staying, sorted(slots[path] for path in staying), strict=True))
    result = ["" if number in slots.values() else line for number, line in enumerate(lines)]
    for path, number in places.items():
        own_line, line_above = (
            lines[slots[path]],
            next((each for each in result[:number][::-1] if each.strip()), ""),
        )
        # In a summary the indent is the chapter's level, which it keeps if the line above can have it.
        deepest = len(_indent(line_above).expandtabs(4)) + 4 if _LIST_ITEM.match(line_above) else 0
        fits = not is_tex and len(_indent(own_line).expandtabs(4)) <= deepest
        result[number] = _indent(own_line if fits else lines[number]) + own_line.strip() + newline
    known = {renames.get(path, path) for path in order.chapters}
    for at, path in enumerate(chapters):
        above, below = chapters[at - 1] if at else "", "".join(chapters[at + 1 : at + 2])
        is_first = above == order.source or not above
        if path not in known and (neighbour := above if above in places else below) in places:
            if neighbour == below and not is_first and index != order.source:
                continue
            model = entry.fullmatch(lines[places[neighbour]])
            assert model is not None
            name, label = name_of(path, ""), re.sub(r"[\[\]\\]", r"\\\g<0>", title)
            new = (
                f"{model[1]}{model[2] or ''}" + (f"{{{name}}}" if is_tex else f"[{label}]({name})") + newline
            )
            own_line = result[places[neighbour]]
            result[places[neighbour]] = own_line + new if neighbour == above else new + own_line
    return "".join(result)


def _indent(line: str) -> str:
    return line[: len(line) - len(line.lstrip(" \t"))]
