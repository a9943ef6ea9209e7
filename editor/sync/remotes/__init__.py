"""Where segments are kept. A remote lists, gives, takes and deletes files, and knows nothing else."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Collection
from pathlib import Path
from typing import Literal, Protocol

from editor.errors import BadRequest, PlaitError

Kind = Literal["file", "book"]
ENTRY = re.compile(r"(file|book)-([A-Za-z0-9_-]*)-[0-9a-f]{8}")
NAME = re.compile(r"[0-9a-f]{32}")
"""Of a segment."""

_URL = re.compile(r"[^/]+:.*")


class Unreachable(PlaitError):
    """The remote cannot be read or written now. The message says why."""


class Remote(Protocol):
    """One remote can hold many files and books, each as an `entry`. Any method may raise Unreachable."""

    def entries(self) -> list[str]: ...

    def listing(self, entry: str) -> dict[str, str]:
        """The segments by name, each with a stamp that changes if the file is written to."""

    def fetch(self, entry: str, names: Collection[str]) -> dict[str, bytes]:
        """Those that are gone meanwhile are left out."""

    def put(self, entry: str, name: str, data: bytes) -> tuple[str, str]:
        """Store a segment whole or not at all, and return its name and stamp in the listing."""

    def delete(self, entry: str, names: Collection[str]) -> None: ...


def entry_for(kind: Kind, name: str) -> str:
    """A word that any file system and git take, and that still shows the name."""
    name = unicodedata.normalize("NFC", name)
    digest = hashlib.sha256(name.encode("utf-8", "surrogatepass")).hexdigest()[:8]
    return f"{kind}-{re.sub('[^A-Za-z0-9-]', '_', name)[:60]}-{digest}"


def address_of(given: str | os.PathLike[str], near: Path = Path()) -> str:
    """A remote as it is remembered: a URL as it is, and a path made absolute.

    A word such as `origin` stands for its URL, if the git work tree at `near` or here has such a remote.
    """
    text = os.fspath(given)
    if not text or text.startswith("-") or "\0" in text:
        raise BadRequest("a remote is a folder, a git URL or a git repository")
    if not os.path.exists(text):
        if _URL.fullmatch(text):
            return text
        if isinstance(given, str) and "/" not in text:
            from editor.sync.remotes.git import named_remote

            for folder in near, Path():
                if found := named_remote(text, folder):
                    top, url = found
                    return url if _URL.fullmatch(url) else os.path.abspath(top / os.path.expanduser(url))
    return os.path.abspath(os.path.expanduser(text))


def is_git(address: str) -> bool:
    if not os.path.isabs(address) or os.path.lexists(f"{address}/.git"):
        return True
    return all(os.path.exists(f"{address}/{part}") for part in ("HEAD", "objects", "refs"))


def remote_at(address: str, through_git: bool) -> Remote:
    if through_git:
        from editor.sync.remotes.git import GitRemote

        return GitRemote(address)
    from editor.sync.remotes.folder import FolderRemote

    return FolderRemote(Path(address))
