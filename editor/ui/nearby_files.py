"""The files that the Open dialog offers."""

import os
import re
from collections import deque
from time import monotonic

from editor.steps import Steps

MOST_FILES = 20_000
_LONGEST_WALK_S = 1.0
_BUILT_FOLDERS = {"node_modules", "__pycache__", "site-packages", "venv"}
_NOT_TEXT = re.compile(
    r"(\.(png|jpe?g|gif|webp|heic|tiff?|ico|pdf|epub|docx?|xlsx?|pptx?|od[tsp]|zip|[gx]z|bz2|zst|tar|7z|mp[34]"
    r"|mov|wav|ogg|flac|[ot]tf|woff2?|pyc|s?o|dylib|exe|class|jar|db|sqlite|plait|aux|dvi|fls|fdb_latexmk)|~)$",
    re.IGNORECASE,
)


def natural_order(name: str) -> list[tuple[str, int]]:
    """A sort key by which chapter 2 comes before chapter 10."""
    return [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d*)", name.casefold())]


def names_in(folder: str, *, hidden: bool = False) -> list[str]:
    """The folders in a folder, each with a slash, and what may be text files. Empty if it cannot be read."""
    names = []
    try:
        with os.scandir(folder or ".") as entries:
            for entry in entries:
                if entry.name.startswith(".") and not hidden:
                    continue
                # Through os.path, since a link that loops or is forbidden makes the entry's own tests raise.
                if os.path.isdir(entry) if entry.is_symlink() else entry.is_dir():
                    names.append(entry.name + "/")
                elif (
                    os.path.isfile(entry) if entry.is_symlink() else entry.is_file()
                ) and not _NOT_TEXT.search(entry.name):
                    names.append(entry.name)
    except (OSError, ValueError):
        return []
    return sorted(names, key=natural_order)


def files_below() -> Steps[tuple[list[str], bool]]:
    """The files under the working folder, shallowest first, and whether those are all of them.

    Hidden and built folders are left out, and links to folders are not followed.
    """
    files: list[str] = []
    folders, deadline_s = deque([""]), monotonic() + _LONGEST_WALK_S
    while folders and len(files) < MOST_FILES and monotonic() < deadline_s:
        folder = folders.popleft()
        for name in names_in(folder):
            if not name.endswith("/"):
                files.append(folder + name)
            elif name[:-1] not in _BUILT_FOLDERS and not os.path.islink(folder + name[:-1]):
                folders.append(folder + name)
        yield min(1, len(files) / MOST_FILES)
    return files[:MOST_FILES], not folders and len(files) <= MOST_FILES
