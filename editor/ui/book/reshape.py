"""Adding, renaming, moving, splitting, joining and removing chapters.

Each handler acts on the chapter at an index, by default the one in the tab. It returns the index of the
chapter to point at afterwards, or None if it was cancelled.
"""

import posixpath
import re
from collections.abc import Callable
from itertools import count
from typing import TYPE_CHECKING

from editor.errors import BadRequest
from editor.ui.book.go_to import chapter_item
from editor.ui.kit.dialogs import Item, Picker, Prompt, Question
from editor.ui.screens.phrases import undo_hint

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp
    from editor.ui.book.desk import Desk


def name_after(path: str, paths: list[str]) -> str:
    """A free name that sorts just after `path` if it is numbered: the next number, or else a letter more."""
    stem, suffix = posixpath.splitext(path)
    folder, name = posixpath.split(stem)
    numbered = re.match(r"(\D*)(\d+)", name)
    if numbered is None:
        return next(each for n in count(2) if (each := f"{stem}-{n}{suffix}") not in paths)
    start, number = posixpath.join(folder, numbered[1]), numbered[2]
    following = f"{start}{int(number) + 1:0{len(number)}}"
    if not any(re.match(re.escape(following) + r"(?!\d)", each) for each in paths):
        return following + suffix
    offered = (f"{start}{number}{'z' * (n // 25)}{chr(ord('b') + n % 25)}{suffix}" for n in count())
    return next(each for each in offered if each not in paths)


async def _ready(app: "PlaitApp", index: int | None) -> "tuple[Desk, int, str]":
    """The desk, and the chapter's index and path once the book has taken in all that has happened."""
    desk = app.require_desk()
    if not desk.chapters:
        raise BadRequest("This book has no chapters yet.")
    path = desk.chapters[desk.index if index is None else index].path
    await app.take_in()
    if path not in desk.book.paths():
        raise BadRequest(f"{path} is no longer in the book.")
    return desk, desk.book.paths().index(path), path


async def _ask_path(
    app: "PlaitApp", title: str, offered: str, hint: str, use: Callable[[str], object]
) -> str | None:
    """A name typed without a suffix gets the one that was offered."""
    paths = []

    def check(text: str) -> None:
        name = text.strip()
        if not name:
            raise BadRequest("Type the name of a file.")
        has_suffix = re.search(r"\.[A-Za-z]\w*$", name)
        paths.append(posixpath.normpath(name if has_suffix else name + posixpath.splitext(offered)[1]))
        use(paths[-1])
        app.require_desk().follow(app)

    return await app.ask(Prompt(title, offered, hint=hint, check=check)) and paths[-1]


def _done(app: "PlaitApp", desk: "Desk", news: str, path: str) -> int:
    desk.follow(app)
    app.tell(f"{news} {undo_hint(app)}")
    return desk.book.paths().index(path) if path in desk.book.paths() else desk.index


async def add(app: "PlaitApp", index: int | None = None) -> int | None:
    desk, offered, place, hint = app.require_desk(), "01.md", 0, ""
    if desk.chapters:
        desk, index, before = await _ready(app, index)
        offered, place, hint = name_after(before, desk.book.paths()), index + 1, f"It comes after {before}."
    if others := desk.book.other_files():
        hint += f" Or name a file that is left out, such as {others[0]}."
    path = await _ask_path(
        app, "The new chapter's file", offered, hint.strip(), lambda path: desk.book.add(path, index=place)
    )
    if not path:
        return None
    desk.go_to(app, path)
    return _done(app, desk, f"Added {path}.", path)


async def rename(app: "PlaitApp", index: int | None = None) -> int | None:
    desk, index, old = await _ready(app, index)
    hint = "It keeps its place and its history."
    new = await _ask_path(app, f"Rename {old}", old, hint, lambda path: desk.book.rename(old, path))
    return _done(app, desk, f"{old} is now {new}.", new) if new and new != old else None


async def split(app: "PlaitApp", index: int | None = None) -> int | None:
    """Always the chapter in the tab, since that has the cursor. Within a line, the line goes whole."""
    desk, _, old = await _ready(app, None)
    line = app.cursor[0]
    below = next((each.strip() for each in app.buffer.iter_lines(line) if each.strip()), "")
    if not line or not below:
        raise BadRequest("Put the cursor on the line that is to begin the new chapter.")
    hint = f"It takes the rest of {old}, from “{below[:40]}{'…' * (len(below) > 40)}”."
    offered = name_after(old, desk.book.paths())
    new = await _ask_path(
        app, "Split: the new chapter's file", offered, hint, lambda path: desk.book.split(old, line, path)
    )
    if not new:
        return None
    desk.go_to(app, new)
    return _done(app, desk, f"Split {new} from {old}.", new)


async def join(app: "PlaitApp", index: int | None = None) -> int | None:
    desk, index, first = await _ready(app, index)
    if index + 1 == len(desk.chapters):
        raise BadRequest("This is the last chapter: none follows it to be joined.")
    second = desk.chapters[index + 1].path
    question = f"The text of {second} goes to the end of {first}, and its file is removed."
    if await app.ask(Question("Join two chapters?", question, {"j": "Join them", "c": "Cancel"})) != "j":
        return None
    if desk.index == index + 1:
        desk.go_to(app, first)
    desk.book.join(first, second)
    return _done(app, desk, f"Joined {second} to {first}.", first)


async def remove(app: "PlaitApp", index: int | None = None) -> int | None:
    desk, index, path = await _ready(app, index)
    options = {"d": "Delete its file", "l": "Leave it out of the book, and keep its file", "c": "Cancel"}
    question = f"“{desk.chapters[index].title}” stays in the book's history, where search finds it."
    answer = await app.ask(Question(f"Remove {path}?", question, options, first="c"))
    if answer not in ("d", "l"):
        return None
    (desk.book.remove if answer == "d" else desk.book.exclude)(path)
    _done(app, desk, f"Removed {path}." if answer == "d" else f"{path} is left out.", path)
    return index


def _move_to(app: "PlaitApp", desk: "Desk", path: str, index: int) -> int:
    if not 0 <= index < len(desk.chapters):
        raise BadRequest(f"It is the {'first' if index < 0 else 'last'} chapter already.")
    desk.book.move(path, index)
    return _done(app, desk, f"{path} is now chapter {index + 1:,} of {len(desk.chapters):,}.", path)


async def raise_chapter(app: "PlaitApp", index: int | None = None) -> int:
    desk, index, path = await _ready(app, index)
    return _move_to(app, desk, path, index - 1)


async def lower_chapter(app: "PlaitApp", index: int | None = None) -> int:
    desk, index, path = await _ready(app, index)
    return _move_to(app, desk, path, index + 1)


async def move(app: "PlaitApp", index: int | None = None) -> int | None:
    desk, index, path = await _ready(app, index)
    others = [each for each in desk.chapters if each.path != path]
    items = [Item(0, "The beginning"), *(chapter_item(*each) for each in enumerate(others, 1))]
    place = await app.ask(Picker(f"Put {path} after", items, index=index))
    return None if place in (None, index) else _move_to(app, desk, path, place or 0)
