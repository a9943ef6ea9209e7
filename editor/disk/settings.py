"""`plait.toml`: reading it, and changing one setting while all else in it stays."""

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
    return text if listed_chapters(text) == paths else with_setting(text, "chapters", paths)


def with_setting(text: str | None, name: str, value: str | list[str] | None) -> str | None:
    """The settings with this value, or with none. None if nothing is left of them."""
    if isinstance(value, list):
        entry = "".join([f"{name} = [\n", *(f"    {_quoted(each)},\n" for each in value), "]\n"])
    else:
        entry = "" if value is None else f"{name} = {_quoted(value)}\n"
    others = {key: each for key, each in parsed(text).items() if key != name}
    text = text or ""
    mark = "\ufeff" * text.startswith("\ufeff")
    text = text.removeprefix(mark)
    # Whichever lines hold the old value, the parser says when exactly those have been replaced.
    places = [(0, 0)] + [
        (key.start(), key.end() + end.end())
        for key in re.finditer(rf"""^[ \t]*(["']?){name}\1[ \t]*=""", text, re.MULTILINE)
        for end in re.finditer(r"""[]"'][ \t]*(#.*)?(\r?\n|\Z)""", text[key.end() :])
    ]
    for start, stop in places:
        changed = text[:start] + entry + text[stop:]
        with suppress(CannotOpen):
            if parsed(changed) == others | ({} if value is None else {name: value}):
                return mark + changed if changed.strip() else None
    raise CannotSave(f"cannot change the {name} in {SETTINGS}; edit it by hand")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
