"""Commands that work on a history as a whole: checking it and forgetting it."""

import sys
from argparse import Namespace

from editor.cli import output, progress
from editor.cli.open_documents import require_known
from editor.document import Document
from editor.errors import BadRequest
from editor.text.plurals import counted


def check(arguments: Namespace) -> int:
    require_known(arguments.file)
    with progress.shown("checking"):
        report = Document.check(arguments.file)
    if report.is_sound:
        output.say(f"the history is sound: {counted(report.sound_versions, 'version')}")
        return 0
    for problem in report.problems:
        output.say(f"damage: {problem}")
    output.say(f"kept {counted(report.sound_versions, 'version')} unchanged")
    if report.salvaged_versions:
        output.say(f"remade {counted(report.salvaged_versions, 'version')} under new ids")
    if report.lost_versions:
        output.say(f"lost at least {counted(report.lost_versions, 'version')}")
    if report.lost_paragraphs:
        output.say(f"lost {counted(report.lost_paragraphs, 'paragraph')}; a note stands in place of each")
    if report.lost_labels:
        output.say(f"lost the forks and names {', '.join(report.lost_labels)}")
    if report.damaged_original:
        output.say(f"the damaged original is kept as {report.damaged_original}")
    return 1


def forget(arguments: Namespace) -> None:
    require_known(arguments.file)
    if not arguments.yes:
        what = "the whole history" if arguments.text is None else "that text from the file and every version"
        _confirm(f"erase {what} of {arguments.file}")
    with progress.shown("erasing"):
        forgotten = Document.forget(arguments.file, arguments.text)
    places = [
        forgotten.version_count and counted(forgotten.version_count, "version"),
        forgotten.label_count and counted(forgotten.label_count, "name"),
        forgotten.copy_count and counted(forgotten.copy_count, "rescued or damaged file"),
        forgotten.file_changed and "the file",
    ]
    listed = " and ".join(place for place in places if isinstance(place, str))
    if arguments.text is None:
        output.say(f"erased {listed or 'the history'}; the file itself is as it was")
    else:
        output.say(
            f"erased it from {listed}" if listed else "that text is nowhere in the file or its history"
        )


def _confirm(deed: str) -> None:
    if sys.stdin is None or not sys.stdin.isatty():
        raise BadRequest(f"this would {deed} for good; add --yes to go ahead")
    output.warn(f"this will {deed}, and cannot be undone. Type yes to go ahead:")
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise BadRequest("nothing was erased")
