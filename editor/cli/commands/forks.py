"""`plait forks`."""

from argparse import Namespace

from editor.cli import output
from editor.cli.open_documents import opened
from editor.errors import BadRequest


def forks(arguments: Namespace) -> None:
    actions = [
        each for each in (arguments.rename, arguments.archive, arguments.unarchive) if each is not None
    ]
    if len(actions) > 1:
        raise BadRequest("give just one of --rename, --archive and --unarchive")
    with opened(arguments.file, changing=bool(actions)) as document:
        if arguments.rename is not None:
            document.rename_fork(*arguments.rename)
        elif actions:
            document.archive_fork(actions[0], archived=arguments.archive is not None)
        listed, in_file = document.forks(), document.file_fork
        times_s = {fork.name: document.entry(fork.head).time_s for fork in listed}
    if arguments.json:
        output.say_json(
            {
                "name": fork.name,
                "version": fork.head,
                "archived": fork.archived,
                "in_file": fork.name == in_file,
            }
            for fork in listed
        )
        return
    for fork in listed:
        star = "*" if fork.name == in_file else " "
        place = f"{fork.head[: output.SHORT_ID_DIGITS]}  {output.local_time(times_s[fork.name])}"
        output.say(f"{star} {place}  {fork.name}" + " (archived)" * fork.archived)
