"""A folder as a remote: `plait-sync/ENTRY/NAME.segment`, carried by whatever the writer likes."""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from editor.disk import files
from editor.errors import CannotSave
from editor.sync.remotes import ENTRY, NAME, Unreachable
from editor.text.visible import visible

_OURS, _SUFFIX = "plait-sync", ".segment"


class FolderRemote:
    """A copy that a carrier made, such as `NAME (conflicted copy).segment`, counts as a segment too."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def entries(self) -> list[str]:
        with self._reaching(), suppress(FileNotFoundError):
            return sorted(filter(ENTRY.fullmatch, os.listdir(self._folder / _OURS)))
        return []

    def listing(self, entry: str) -> dict[str, str]:
        found = {}
        with self._reaching(), suppress(FileNotFoundError), os.scandir(self._place(entry)) as listed:
            for each in listed:
                if (
                    NAME.match(each.name)
                    and each.name.endswith(_SUFFIX)
                    and each.is_file(follow_symlinks=False)
                ):
                    with suppress(FileNotFoundError):
                        found[each.name] = _stamp(each.stat(follow_symlinks=False))
        return found

    def fetch(self, entry: str, names: Collection[str]) -> dict[str, bytes]:
        from editor.exchange.bundle.format import MAX_BUNDLE_BYTES

        found = {}
        with self._reaching():
            for name in names:
                path = self._place(entry) / name
                with suppress(FileNotFoundError):
                    found[name] = path.read_bytes() if path.stat().st_size <= MAX_BUNDLE_BYTES else b""
        return found

    def put(self, entry: str, name: str, data: bytes) -> tuple[str, str]:
        with self._reaching():
            path = self._place(entry) / (name + _SUFFIX)
            for folder in path.parent.parent, path.parent:
                folder.mkdir(mode=0o700, exist_ok=True)
            if path.is_symlink():
                path.unlink()
            files.clear_stale_temporaries(path.parent)
            files.write_private(path, [data])
            return path.name, _stamp(path.stat())

    def delete(self, entry: str, names: Collection[str]) -> None:
        with self._reaching():
            for name in names:
                (self._place(entry) / name).unlink(missing_ok=True)

    def _place(self, entry: str) -> Path:
        place = self._folder / _OURS / entry
        if place.is_symlink() or place.parent.is_symlink():
            raise Unreachable(f"{visible(str(place))} leads through a link, which plait does not follow")
        return place

    @contextmanager
    def _reaching(self) -> Iterator[None]:
        """A folder that is not there is an unplugged stick, and is never made again."""
        if not os.path.isdir(self._folder):
            raise Unreachable(f"there is no folder {visible(str(self._folder))}")
        try:
            yield
        except OSError as error:
            raise Unreachable(f"{visible(str(self._folder))}: {error.strerror or error}") from error
        except CannotSave as error:
            raise Unreachable(str(error)) from error


def _stamp(status: os.stat_result) -> str:
    """Only a hint to verify a known file again. What is new is told by its name."""
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
