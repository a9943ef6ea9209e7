"""Finding the sections of a text."""

import re
from collections.abc import Hashable, Iterable
from typing import Any

from editor.markup.markup import END, Markup, in_paragraphs
from editor.markup.sections import Section
from editor.steps import Steps

_MOST_LINES = 20_000
_PARAGRAPHS_PER_STEP = 50


def outline_of(
    lines: Iterable[str],
    line_count: int,
    markup: Markup[Any],
    *,
    for_reader: bool = False,
    part: tuple[Hashable, int] | None = None,
) -> Steps[list[Section]]:
    """Every section, nested ones included, in order. One pass over `lines`, which have no line ends.

    `for_reader` spells out the text's own abbreviations in titles, and adds the headings inside quotes and
    list items. Those hold no lines, since to splice or move what follows one would cut its holder apart.

    With `part`, the lines begin within a text, in that state. Only the sections that begin in so many of
    them are found, and no more is read than those hold.
    """
    sections: list[Section] = []
    unclosed: list[int] = []
    (state, wanted_lines), index = part or (markup.start, line_count), 0
    definitions_line: int | None = None
    abbreviations: dict[str, str] = {}

    def close(level: int) -> None:
        while unclosed and sections[unclosed[-1]].level >= level:
            at = unclosed.pop()
            sections[at] = sections[at]._replace(stop_line=index)

    for count, paragraph in enumerate(in_paragraphs(lines, _MOST_LINES), 1):
        scanned, state = markup.scan(paragraph, state)
        if for_reader:
            abbreviations.update(markup.abbreviations(paragraph, scanned))
        is_definition = markup.definition and re.match(markup.definition, paragraph[0])
        if any(line.level for line in scanned) or not (is_definition or paragraph[0].startswith((" ", "\t"))):
            definitions_line = None
        elif is_definition and definitions_line is None and scanned[0].kind != "verbatim":
            definitions_line = index
        for line in scanned:
            if line.level:
                close(1 if line.level == END else abs(line.level))
                if line.level == END:
                    return sections
            if line.level > 0 and index < wanted_lines:
                unclosed.append(len(sections))
                sections.append(
                    Section(_spelt_out(line.title, abbreviations, markup), line.level, index, index)
                )
            elif line.inset_level and for_reader:
                sections.append(Section(line.title, line.inset_level, index, index))
            index += 1
        if index >= wanted_lines and not unclosed:
            break
        if count % _PARAGRAPHS_PER_STEP == 0 or len(paragraph) == _MOST_LINES:
            yield index / line_count
    index = definitions_line or index
    close(1)
    return sections


def _spelt_out(title: str, abbreviations: dict[str, str], markup: Markup[Any]) -> str:
    if not abbreviations:
        return title
    used = rf"({markup.command})(?:\{{\}}|\\(?= ))?"
    return re.sub(used, lambda each: abbreviations.get(each[1], each[0]), title)
