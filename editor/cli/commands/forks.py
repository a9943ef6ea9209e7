"""`plait forks`."""

from argparse import Namespace
from typing import TYPE_CHECKING

from editor.cli import output
from editor.cli.open_documents import opened
from editor.errors import BadRequest

if TYPE_CHECKING:
    from editor.book import Book
    from editor.document import Document


def forks(arguments: Namespace) -> None:
    is_changing = (arguments.rename, arguments.archive, arguments.unarchive) != (None,) * 3
    with opened(arguments.file, changing=is_changing) as document:
        change_and_list(document, arguments, {})


def change_and_list(work: "Document | Book", arguments: Namespace, more_keys: dict[str, None]) -> None:
    actions = [
        each for each in (arguments.rename, arguments.archive, arguments.unarchive) if each is not None
    ]
    if len(actions) > 1:
        raise BadRequest("give just one of --rename, --archive and --unarchive")
    if arguments.rename is not None:
        work.rename_fork(*arguments.rename)
    elif actions:
        work.archive_fork(actions[0], archived=arguments.archive is not None)
    listed, in_file = work.forks(), work.file_fork
    times_s = {fork.name: work.entry(fork.head).time_s for fork in listed}
    if arguments.json:
        output.say_json(
            {
                "name": fork.name,
                "version": fork.head,
                "archived": fork.archived,
                "in_file": fork.name == in_file,
                **more_keys,
            }
            for fork in listed
        )
        return
    for fork in listed:
        star = "*" if fork.name == in_file else " "
        place = f"{fork.head[: output.SHORT_ID_DIGITS]}  {output.local_time(times_s[fork.name])}"
        output.say(f"{star} {place}  {fork.name}" + " (archived)" * fork.archived)
