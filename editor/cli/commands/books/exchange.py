"""Commands that carry a book to and from other machines and git."""

from argparse import Namespace

from editor.cli import output, progress
from editor.cli.collector import collecting_rarely
from editor.cli.commands.exchange import say_imported
from editor.cli.open_books import opened_book
from editor.text.plurals import counted


@collecting_rarely()
def export_bundle(arguments: Namespace) -> None:
    with opened_book(arguments.file) as book, progress.shown("exporting") as tell:
        version_count = book.export_bundle(arguments.bundle, progress=tell)
    output.say(f"wrote {counted(version_count, 'version')} to {arguments.bundle}")
    output.warn_of_deleted_text("the bundle")


@collecting_rarely()
def import_bundle(arguments: Namespace) -> None:
    with opened_book(arguments.file) as book, progress.shown("importing") as tell:
        imported = book.import_bundle(arguments.bundle, progress=tell)
    say_imported(imported)


def git_import(arguments: Namespace) -> None:
    with opened_book(arguments.file) as book, progress.shown("importing") as tell:
        imported = book.git_import(progress=tell)
    say_imported(imported)


def git_export(arguments: Namespace) -> None:
    with opened_book(arguments.file) as book, progress.shown("exporting"):
        branches = book.git_export(arguments.repo)
    for branch in branches:
        output.say(branch)
