"""The files in a folder that may be chapters, and the folders that are plainly no book."""

import os
import stat
from collections.abc import Callable
from pathlib import Path

from editor.disk.files import clear_stale_temporaries
from editor.errors import CannotOpen
from editor.text.visible import visible

MOST_FILES = 10_000
MOST_ENTRIES = 100_000
_SUFFIXES = (
    *(".md", ".markdown", ".mdown", ".mkd", ".mkdn", ".mdx", ".qmd", ".rmd", ".txt", ".text"),
    *(".tex", ".ltx", ".rst", ".org", ".adoc", ".asciidoc", ".typ", ".fountain"),
)
_BUILD_FOLDERS = {
    *("build", "_build", "dist", "target", "_site", "_book"),
    *("node_modules", "__pycache__", "site-packages", "venv"),
}
_BUILD_FILES = {"cmakelists.txt", "requirements.txt", "robots.txt"}
_IGNORE_FILES = ".gitignore", ".ignore"

_Rule = Callable[[str], bool | None]
"""Whether a path is ignored; None if the rule says nothing of it."""


def require_book_like(folder: Path) -> None:
    shown = visible(str(folder))
    if not os.path.isdir(folder):
        raise CannotOpen(f"{shown} is not a folder")
    if Path(os.path.realpath(os.path.expanduser("~"))).is_relative_to(folder):
        raise CannotOpen(
            f"{shown} holds a whole home directory, so it is no book; name the book's own folder"
        )


def may_be_chapter(path: str) -> bool:
    """Whether a file is taken for a chapter by its name alone."""
    *folders, name = path.lower().split("/")
    return name.endswith(_SUFFIXES) and name not in _BUILD_FILES and _BUILD_FOLDERS.isdisjoint(folders)


def text_files(folder: Path, is_other_book: Callable[[str], bool]) -> list[str]:
    """Every file that has a chapter's name and is not hidden, ignored, built or a link. No file is read."""
    found: list[str] = []
    waiting: list[tuple[str, list[_Rule]]] = [("", [])]
    entry_count = 0
    while waiting:
        prefix, rules = waiting.pop()
        entries = _entries(folder, prefix)
        entry_count += len(entries)
        if ignoring := [each.path for each in entries if each.name in _IGNORE_FILES and each.is_file()]:
            rules = [*(_rule(each, prefix) for each in sorted(ignoring)), *rules]
        for entry in entries:
            name, path = entry.name, prefix + entry.name
            if name[0] == ".":
                if name.startswith(".plait-") and os.path.lexists(entry):  # staged by a plait that was killed
                    clear_stale_temporaries(folder / prefix)
                continue
            if entry.is_file(follow_symlinks=False):
                lower = name.lower()
                if lower.endswith(_SUFFIXES) and lower not in _BUILD_FILES and not _is_ignored(path, rules):
                    found.append(path)
            elif entry.is_dir(follow_symlinks=False) and name.lower() not in _BUILD_FOLDERS:  # noqa: SIM102
                if not _is_ignored(f"{path}/", rules) and not is_other_book(entry.path):
                    waiting.append((f"{path}/", rules))
        if len(found) > MOST_FILES or entry_count > MOST_ENTRIES:
            many = f"{MOST_FILES:,} text files" if len(found) > MOST_FILES else f"{MOST_ENTRIES:,} files"
            raise CannotOpen(
                f"{visible(str(folder))} holds over {many}, so it is no book; name a smaller folder"
            )
    return found


def is_plain_file(folder: Path, path: str) -> bool:
    """Whether an ordinary file is there, reached through no link."""
    try:
        return stat.S_ISREG(os.lstat(folder / path).st_mode) and is_direct(folder, path)
    except (OSError, ValueError):
        return False


def is_direct(folder: Path, path: str) -> bool:
    return os.path.realpath(folder / path) == str(folder / path)


def _entries(folder: Path, prefix: str) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder / prefix) as entries:
            return [entry for entry, _ in zip(entries, range(MOST_ENTRIES + 1), strict=False)]
    except OSError as error:
        if prefix:
            return []
        raise CannotOpen(f"cannot read {visible(str(folder))}: {error.strerror}") from error


def _is_ignored(path: str, rules: list[_Rule]) -> bool:
    for rule in rules:
        if (verdict := rule(path)) is not None:
            return verdict
    return False


def _rule(ignore_file: str, prefix: str) -> _Rule:
    from pathspec import GitIgnoreSpec

    try:
        lines = os.fsdecode(Path(ignore_file).read_bytes()).splitlines()
    except OSError:
        lines = []
    sound = []
    for line in lines:
        try:
            GitIgnoreSpec.from_lines([line])
        except ValueError:  # git passes over such a line too
            continue
        sound.append(line)
    spec = GitIgnoreSpec.from_lines(sound)
    return lambda path: spec.check_file(path[len(prefix) :]).include
