"""Commands that carry history to and from other machines and git."""

import os
from argparse import Namespace

from editor.book import Book
from editor.cli import output, progress
from editor.cli.collector import collecting_rarely
from editor.cli.open_documents import is_known, opened
from editor.document import Document
from editor.text.plurals import counted
from editor.types import Imported


@collecting_rarely()
def export_bundle(arguments: Namespace) -> None:
    with opened(arguments.file) as document, progress.shown("exporting") as tell:
        version_count = document.export_bundle(arguments.bundle, progress=tell)
    output.say(f"wrote {counted(version_count, 'version')} to {arguments.bundle}")
    output.warn_of_deleted_text("the bundle")


@collecting_rarely()
def import_bundle(arguments: Namespace) -> None:
    with progress.shown("reading the bundle") as tell:
        is_new_book = not os.path.lexists(arguments.file) and Book.is_bundle(arguments.bundle, progress=tell)
    if is_new_book:
        from editor.cli.commands.books import exchange

        os.mkdir(arguments.file)
        exchange.import_bundle(arguments)
        return
    bundle = arguments.bundle
    if not is_known(arguments.file):
        with progress.shown("reading the bundle") as tell:
            bundle = Document.require_importable(arguments.file, bundle, progress=tell)
    with (
        opened(arguments.file, changing=True, may_be_new=True) as document,
        progress.shown("importing") as tell,
    ):
        imported = document.import_bundle(bundle, progress=tell)
    say_imported(imported)


def git_import(arguments: Namespace) -> None:
    with opened(arguments.file, changing=True) as document, progress.shown("importing") as tell:
        imported = document.git_import(progress=tell)
    say_imported(imported)


def git_export(arguments: Namespace) -> None:
    with opened(arguments.file) as document, progress.shown("exporting"):
        branches = document.git_export(arguments.repo)
    for branch in branches:
        output.say(branch)


def say_imported(imported: Imported) -> None:
    forks = f"; forks made or moved: {', '.join(imported.forks)}" if imported.forks else ""
    added = f"added {counted(imported.version_count, 'version')}{forks}"
    output.say(added if imported.version_count or forks else "nothing new")
