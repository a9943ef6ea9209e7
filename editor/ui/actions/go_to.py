"""Going to a line, or through the outline to a section."""

import re
from itertools import islice, zip_longest
from typing import TYPE_CHECKING

from editor.markup.outline import outline_of
from editor.markup.sections import Section, section_at
from editor.types import Text
from editor.ui.kit.dialogs import Item, Picker, Prompt

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp


async def sections_of(app: "PlaitApp") -> list[Section]:
    return [each for each in await _headings_of(app) if each.first_line < each.stop_line]


async def _headings_of(app: "PlaitApp") -> list[Section]:
    """The current buffer's outline, found with progress shown, and kept until the text changes."""
    tab, text = app.tab, app.buffer
    stamp = (tab.buffer.change_count, tab.document.markup)
    if tab.outline is None or tab.outline[0] != stamp:
        steps = outline_of(text.iter_lines(), text.line_count, tab.document.markup, for_reader=True)
        tab.outline = stamp, await app.work("Reading the outline", steps)
    return tab.outline[1]


def without_contents(sections: list[Section], text: Text) -> list[Section]:
    """The sections but for a table of contents: bare headings that a later section repeats."""

    def has_body(section: Section) -> bool:
        below = islice(text.iter_lines(section.first_line), 1, section.stop_line - section.first_line)
        return any(not section.title.endswith(line.strip()) for line in below)  # a long title wraps

    last_of_title = {section.title: section for section in sections}
    kept: list[Section] = []
    listed: list[str] = []
    for section, following in zip_longest(sections, sections[1:]):
        is_repeated = last_of_title[section.title] != section and section.first_line < section.stop_line
        # What stands between the table and the first chapter is no body of its last entry.
        ends_table = len(listed) > 1 and following is not None and following.title == listed[0]
        if is_repeated and (ends_table or not has_body(section)):
            listed.append(section.title)
        else:
            kept.append(section)
            listed = []
    return kept


async def go_to(app: "PlaitApp") -> None:
    hint = f"A line from 1 to {app.buffer.line_count:,}, line:column, or words from a heading."
    answer = (await app.ask(Prompt("Go to", hint=hint)) or "").strip()
    if place := re.fullmatch(r"(\d[\d,]{0,15})(?::(\d{1,15}))?", answer):
        app.editor.move_cursor((int(place[1].replace(",", "")) - 1, int(place[2] or 1) - 1))
    elif answer:
        await outline(app, answer)


async def outline(app: "PlaitApp", wanted: str = "") -> None:
    sections = without_contents(await _headings_of(app), app.buffer)
    if not sections:
        app.tell("This text has no headings.")
        return
    outermost = min(section.level for section in sections)
    items = [
        Item(
            section.first_line,
            "  " * (section.level - outermost) + section.title,
            str(section.first_line + 1),
        )
        for section in sections
    ]
    current = section_at([each for each in sections if each.first_line < each.stop_line], app.cursor[0])
    line = await app.ask(
        Picker("Outline", items, index=sections.index(current) if current else 0, text=wanted)
    )
    if line is not None:
        app.editor.move_cursor((line, 0))
        app.editor.viewport.put(app.cursor, app.config.scroll_margin)
