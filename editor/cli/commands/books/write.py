"""Commands that add to a book's history. Each prints the id of the book's version, once that is on disk."""

from argparse import Namespace

from editor.cli import output, progress
from editor.cli.open_books import opened_book
from editor.text.plurals import counted


def snapshot(arguments: Namespace) -> None:
    with opened_book(arguments.file, changing=True) as book:
        version = book.file_version()
        if arguments.name is not None:
            book.name(arguments.name, at=version)
    output.say(version)


def name(arguments: Namespace) -> None:
    with opened_book(arguments.file, changing=True) as book:
        version = book.name(arguments.name, at=arguments.at)
    output.say(version)


def fork(arguments: Namespace) -> None:
    with opened_book(arguments.file, changing=True) as book:
        version = book.fork(arguments.name, at=arguments.at, switch=False)
    output.say(version)


def forks(arguments: Namespace) -> None:
    from editor.cli.commands.forks import change_and_list

    with opened_book(arguments.file, changing=True) as book:
        change_and_list(book, arguments, {"file": None})


def switch(arguments: Namespace) -> None:
    with opened_book(arguments.file, changing=True) as book:
        version = book.switch(arguments.fork)
    output.say(version)


def restore(arguments: Namespace) -> None:
    with opened_book(arguments.file, changing=True) as book:
        version = book.restore(arguments.rev)
    output.say(version)


def merge(arguments: Namespace) -> int:
    from editor.cli.commands.write import say_sides
    from editor.steps import finish

    with opened_book(arguments.file, changing=True) as book, progress.shown("merging") as tell:
        before = book.resolve(target := arguments.into or book.file_fork)
        conflicts = finish(book.steps.merge_if_clean(arguments.rev, target), tell)
        version = book.resolve(target)
    for path, conflict, about in conflicts:
        place = f"{path}, line {conflict.line + 1}" if about == "text" else path
        output.say_styled((f"conflict in {place}: {conflict.reason}", "heading"))
        for clash in conflict.clashes:
            say_sides({target: clash.mine, arguments.rev: clash.theirs})
    if conflicts:
        total = counted(len(conflicts), "conflict")
        output.warn(f"{total}, so nothing was changed; merge in the editor to choose between them")
        return 1
    if version == before:
        output.warn(f"'{target}' already has all of '{arguments.rev}'")
    output.say(version)
    return 0
