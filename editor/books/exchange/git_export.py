"""A book's history as git commits, each of which holds every file of one version."""

from functools import cache
from os import fsencode
from pathlib import Path

from editor.books.revisions import every_member
from editor.books.shelf import Shelf
from editor.disk.settings import SETTINGS, read_settings, with_chapters
from editor.exchange.git.conversion import Conversion
from editor.exchange.git.exporter import TreeChanges, export_history, modification, quoted
from editor.exchange.git.repository import Repository
from editor.shape.shape import Shape
from editor.store.records import Version, key_of


def prefix_in(repository: Repository, folder: Path) -> bytes:
    """Where the folder lies in the repository's work tree; its top, if it lies elsewhere."""
    path = repository.path_of(folder)
    return b"" if path in (None, b".") else b"%b/" % path


def git_export(shelf: Shelf, target: Path) -> list[str]:
    book = shelf.book

    saves = {key for member in every_member(shelf) for key in shelf.history(member).labels.saves()}

    def matters(version: Version) -> bool:
        """All but typing that was never saved."""
        return version.kind != "edit" or any(
            key_of(each.version) in saves for each in book.written_by(version)
        )

    chosen = {version.key for version in book.store.log.newest_first() if matters(version)}
    return export_history(book.forks, target, lambda repository: _changes(shelf, repository), chosen)


def _changes(shelf: Shelf, repository: Repository) -> TreeChanges:
    prefix, settings = prefix_in(repository, shelf.folder), read_settings(shelf.folder)

    @cache
    def rules_of(name: str) -> tuple[Conversion, bytes]:
        conversion = Conversion(repository, prefix + fsencode(name))
        return conversion, conversion.mode(shelf.folder / name)

    def listed(shape: Shape) -> str | None:
        return with_chapters(settings, [each.path for each in shape.chapters] if shape.is_listed else None)

    def changes(key: int, parent: int | None) -> bytes:
        before, after = Shape() if parent is None else shelf.book.at(parent), shelf.book.at(key)
        old, new = (
            {each.path: each for each in shape.members if shelf.register.database(each.id)}
            for shape in (before, after)
        )
        lines = [b"D %b\n" % quoted(prefix + fsencode(path)) for path in old if path not in new]
        for name, member in new.items():
            if name not in old or old[name].version != member.version:
                path, versions = prefix + fsencode(name), shelf.history(member).versions
                (conversion, mode), encoding = rules_of(name), versions[key_of(member.version)].encoding
                data = shelf.data(member)
                lines.append(modification(path, mode, data, conversion.stored(data, encoding)))
        path, text = prefix + SETTINGS.encode(), listed(after)
        if parent is None or text != listed(before):
            data = (text or "").encode("utf-8", "surrogateescape")
            lines.append(modification(path, b"100644", data, None) if text else b"D %b\n" % quoted(path))
        return b"".join(lines)

    return changes
