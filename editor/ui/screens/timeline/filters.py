"""Asking what part of the history to show."""

import time
from typing import TYPE_CHECKING, NamedTuple

from editor.errors import BadRequest
from editor.markup.sections import section_at
from editor.text.times import parse_time
from editor.ui.actions.go_to import sections_of
from editor.ui.kit.dialogs import Item, Picker, Prompt

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_TIMES = "Such as “2h ago”, “yesterday”, “monday 9am” or “3 Mar”."


class Scope(NamedTuple):
    title: str = ""
    fork: str | None = None
    lines: tuple[int, int] | None = None
    is_chapter: bool = False


async def section_scope(app: "PlaitApp") -> Scope:
    """What holds the cursor: its section, or else its chapter or its paragraph."""
    if section := section_at(await sections_of(app), app.cursor[0]):
        return Scope(f"“{section.title}”", lines=(section.first_line, section.stop_line))
    if app.desk:
        return Scope(app.tab.file_name, is_chapter=True)
    return Scope("one paragraph", lines=app.buffer.paragraph_at(app.cursor[0])[2:])


async def ask_words(app: "PlaitApp", current: str) -> str | None:
    hint = "Only versions that changed a paragraph with these words, or are so named. Empty shows all."
    words = await app.ask(Prompt("Filter the history", current, hint=hint))
    return None if words is None else words.strip()


async def ask_scope(app: "PlaitApp") -> Scope | None:
    items = [Item(Scope(), "Everything")]
    if app.desk:
        items.append(Item(Scope(app.tab.file_name, is_chapter=True), f"This chapter: {app.tab.file_name}"))
    if section := section_at(await sections_of(app), app.cursor[0]):
        lines = section.first_line, section.stop_line
        items.append(Item(Scope(f"“{section.title}”", lines=lines), f"This section: {section.title}"))
    paragraph = app.buffer.paragraph_at(app.cursor[0])
    items.append(Item(Scope("one paragraph", lines=paragraph[2:]), "This paragraph"))
    items += [
        Item(Scope(fork.name, fork.name), fork.name, "archived fork" if fork.archived else "fork")
        for fork in app.whole.forks()
    ]
    if app.desk:
        others = (each for each in app.desk.chapters if each.id != app.desk.chapter)
        items += [Item(Scope(each.path, is_chapter=True), each.title, "chapter") for each in others]
    return await app.ask(Picker("Show the history of", items))


async def ask_time(app: "PlaitApp") -> float | None:
    def moment(words: str) -> float:
        time_s = parse_time(words, time.time())
        if time_s is None:
            raise BadRequest(f"That is not a time. {_TIMES}")
        return time_s

    words = await app.ask(Prompt("Go to a time", hint=_TIMES, check=moment))
    return None if words is None else moment(words)
