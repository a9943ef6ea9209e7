"""`plait.toml`: reading its list of chapters, and changing that list while all else in it stays."""

import json
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from editor.disk import files
from editor.errors import CannotOpen, CannotSave
from editor.text.visible import visible

SETTINGS = "plait.toml"
_KEY = re.compile(r"""^[ \t]*(chapters|"chapters"|'chapters')[ \t]*=""", re.MULTILINE)


def read_settings(folder: Path) -> str | None:
    """The file's text, or None if there is none. A link is not followed."""
    contents = None if os.path.islink(folder / SETTINGS) else files.read_file(folder / SETTINGS)
    return contents and contents[0].decode("utf-8", "surrogateescape")


def parsed(text: str | None) -> dict[str, Any]:
    if not text:
        return {}
    import tomllib

    try:
        return tomllib.loads(text.removeprefix("\ufeff"))
    except tomllib.TOMLDecodeError as error:
        raise CannotOpen(f"{SETTINGS} is not valid TOML: {visible(str(error))}") from None


def listed_chapters(text: str | None) -> list[str] | None:
    chapters = parsed(text).get("chapters")
    if chapters is None or (isinstance(chapters, list) and all(isinstance(each, str) for each in chapters)):
        return chapters
    raise CannotOpen(f'`chapters` in {SETTINGS} must be a list of names, such as ["one.md", "two.md"]')


def with_chapters(text: str | None, paths: list[str] | None) -> str | None:
    """The settings with this list, or with none. None if nothing is left of them."""
    if listed_chapters(text) == paths:
        return text
    names = "".join(f"    {json.dumps(path, ensure_ascii=False)},\n" for path in paths or ())
    entry = "" if paths is None else f"chapters = [\n{names}]\n"
    others = {key: value for key, value in parsed(text).items() if key != "chapters"}
    text = text or ""
    mark = "\ufeff" * text.startswith("\ufeff")
    text = text.removeprefix(mark)
    # Whichever lines hold the old list, the parser says when exactly those have been replaced.
    places = [(0, 0)] + [
        (key.start(), key.end() + end.end())
        for key in _KEY.finditer(text)
        for end in re.finditer(r"\][ \t]*(#.*)?(\r?\n|\Z)", text[key.end() :])
    ]
    for start, stop in places:
        changed = text[:start] + entry + text[stop:]
        with suppress(CannotOpen):
            if parsed(changed) == others | ({} if paths is None else {"chapters": paths}):
                return mark + changed if changed.strip() else None
    raise CannotSave(f"cannot change the list of chapters in {SETTINGS}; edit it by hand")
