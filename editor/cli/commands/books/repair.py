"""Checking and forgetting a book."""

from argparse import Namespace

from editor.book import Book
from editor.cli import output, progress
from editor.cli.collector import collecting_rarely
from editor.cli.commands.repair import confirm, say_damage, say_forgotten, warn_of_other_holders
from editor.errors import BadRequest
from editor.text.plurals import counted


@collecting_rarely()
def check(arguments: Namespace) -> int:
    with progress.shown("checking") as tell:
        checked = Book.check(arguments.file, progress=tell)
    damaged = [each for each in checked if not each.report.is_sound]
    for path, report in damaged:
        output.say_styled((path or "the book's own history", "heading"))
        say_damage(report)
    if not damaged:
        versions = counted(sum(each.report.sound_versions for each in checked), "version")
        output.say(
            f"the history is sound: {versions} of the book and its {counted(len(checked) - 1, 'chapter')}"
        )
    return int(bool(damaged))


@collecting_rarely()
def forget(arguments: Namespace) -> None:
    if arguments.text is None and not Book.has_history(arguments.file):
        raise BadRequest(f"{arguments.file} has no history as a book")
    if not arguments.yes:
        what = "the history of" if arguments.text is None else "that text from the files and the history of"
        confirm(f"erase {what} {arguments.file} and of every chapter that it has had")
    with progress.shown("erasing") as tell:
        forgotten = Book.forget(arguments.file, arguments.text, progress=tell)
    say_forgotten(forgotten, arguments.text, "the files", "are as they were")
    if arguments.text is not None:
        for path in Book.paths_in(arguments.file):
            if arguments.text in path.name:
                output.warn(f"that text is still in the name of {path}; rename it, and forget again")
        warn_of_other_holders(arguments.text)
