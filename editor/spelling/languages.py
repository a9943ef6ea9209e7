"""Which Hunspell dictionaries are installed."""

import os
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from editor.config_file import config_path
from editor.errors import BadRequest, CannotSpell
from editor.text.visible import visible

DEFAULT_LANGUAGE = "en_US"
NO_LANGUAGE = "none"
_SYSTEM_FOLDERS = (
    "~/.local/share/hunspell",
    "~/Library/Spelling",
    "/usr/local/share/hunspell",
    "/opt/homebrew/share/hunspell",
    "/usr/share/hunspell",
    "/usr/share/myspell",
    "/usr/share/myspell/dicts",
    "/Library/Spelling",
)


def own_folder() -> Path:
    return config_path().parent / "dictionaries"


def installed() -> dict[str, Path]:
    """Each language's `.dic` file. The English that comes with the library serves if there is no other."""
    library = find_spec("hunspell")
    if library is None or library.origin is None:
        raise CannotSpell(
            "spelling needs the package chunspell, which is not installed; "
            "where it has no wheel, pip needs a C++ compiler to build it"
        )
    folders: list[str | Path] = [
        *filter(None, os.environ.get("DICPATH", "").split(os.pathsep)),
        own_folder(),
        *map(os.path.expanduser, _SYSTEM_FOLDERS),
        Path(library.origin).parent / "dictionaries",
    ]
    found: dict[str, Path] = {}
    for folder in folders:
        with suppress(OSError):
            for path in Path(os.path.abspath(folder)).glob("*.dic"):
                if path.is_file() and path.with_suffix(".aff").is_file():
                    found.setdefault(path.stem, path)
    return dict(sorted(found.items()))


def dictionary_path(language: str) -> Path:
    """Takes "de_DE", "de-de", or "de" for a country's own dictionary or the only one."""
    paths = {name.lower().replace("-", "_"): path for name, path in installed().items()}
    wanted = language.lower().replace("-", "_")
    kin = [name for name in paths if name.startswith(f"{wanted}_")]
    for name in (wanted, f"{wanted}_{wanted}", f"{wanted}_us", *(kin if len(kin) == 1 else ())):
        if name in paths:
            return paths[name]
    raise BadRequest(
        visible(
            f"there is no dictionary for '{language}', only for {', '.join(installed())}; "
            f"install a Hunspell one, or put its .aff and .dic files in {own_folder()}"
        )
    )
