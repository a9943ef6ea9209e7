"""Going to a line, or through the outline to a section."""

import re
from itertools import islice
from typing import TYPE_CHECKING

from editor.markup.sections import Section, section_at
from editor.types import Text
from editor.ui.kit.dialogs import Item, Picker, Prompt

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp


async def sections_of(app: "PlaitApp") -> list[Section]:
    """The current buffer's sections, found with progress shown, and kept until the text changes."""
    tab = app.tab
    stamp = (tab.buffer.change_count, tab.document.markup)
    if tab.outline is None or tab.outline[0] != stamp:
        tab.outline = stamp, await app.work("Reading the outline", tab.document.steps.sections(tab.buffer))
    return tab.outline[1]


def without_contents(sections: list[Section], text: Text) -> list[Section]:
    """The sections but for a table of contents: bare headings that a later section repeats."""

    def has_body(section: Section) -> bool:
        below = islice(text.iter_lines(section.first_line + 1), section.stop_line - section.first_line - 1)
        return any(line.strip() for line in below)

    last_of_title = {section.title: section for section in sections}
    return [each for each in sections if last_of_title[each.title] == each or has_body(each)]


async def go_to(app: "PlaitApp") -> None:
    hint = f"A line from 1 to {app.buffer.line_count:,}, line:column, or words from a heading."
    answer = (await app.ask(Prompt("Go to", hint=hint)) or "").strip()
    if place := re.fullmatch(r"(\d[\d,]{0,15})(?::(\d{1,15}))?", answer):
        app.editor.move_cursor((int(place[1].replace(",", "")) - 1, int(place[2] or 1) - 1))
    elif answer:
        await outline(app, answer)


async def outline(app: "PlaitApp", wanted: str = "") -> None:
    sections = without_contents(await sections_of(app), app.buffer)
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
    current = section_at(sections, app.cursor[0])
    line = await app.ask(
        Picker("Outline", items, index=sections.index(current) if current else 0, text=wanted)
    )
    if line is not None:
        app.editor.move_cursor((line, 0))
        app.editor.viewport.put(app.cursor, app.config.scroll_margin)
