"""Commands that work on a history as a whole: listing, attaching, checking and forgetting."""

import sys
from argparse import Namespace
from pathlib import Path

from editor.cli import output, progress
from editor.cli.collector import collecting_rarely
from editor.cli.open_documents import require_known
from editor.document import Document
from editor.errors import BadRequest
from editor.text.plurals import counted
from editor.types import CheckReport, Forgotten, History


def histories(arguments: Namespace) -> None:
    with progress.shown("listing"):
        listed = Document.histories()
    if arguments.json:
        output.say_json(
            {
                "id": each.id,
                "path": each.path and str(each.path),
                "exists": each.exists,
                "versions": each.versions,
                "bytes": each.size_bytes,
            }
            for each in listed
        )
        return
    for each in listed:
        size = f"{-(-each.size_bytes // 1000):>7,} KB"
        output.say(f"{each.id[: output.SHORT_ID_DIGITS]}  {_versions(each):>16}  {size}  {_place(each)}")


def attach(arguments: Namespace) -> None:
    with Document.turn(arguments.file):
        history, replaced = Document.attach(arguments.file, arguments.id)
    output.say(f"{arguments.file} now has {_described(history)}")
    if replaced:
        output.say(f"the one that it had is kept as {replaced.id[: output.SHORT_ID_DIGITS]}")
    if history.exists and history.path and history.path != Path(arguments.file).resolve():
        output.warn(f"{history.path} has no history now; `plait attach` can give it one")


@collecting_rarely()
def check(arguments: Namespace) -> int:
    require_known(arguments.file)
    with progress.shown("checking") as tell:
        report = Document.check(arguments.file, progress=tell)
    if report.is_sound:
        output.say(f"the history is sound: {counted(report.sound_versions, 'version')}")
        return 0
    say_damage(report)
    return 1


def say_damage(report: CheckReport) -> None:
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


@collecting_rarely()
def forget(arguments: Namespace) -> None:
    history = Document.history_to_forget(arguments.file, arguments.text)
    named = _described(history) if history else f"what is kept of {arguments.file}"
    if not arguments.yes:
        in_file = "the file and " if history is None or history.exists else ""
        confirm(f"erase {named}" if arguments.text is None else f"erase that text from {in_file}{named}")
    with progress.shown("erasing") as tell:
        forgotten = Document.forget(arguments.file, arguments.text, progress=tell)
    say_forgotten(forgotten, arguments.text, "the file", "itself is as it was")
    if arguments.yes and history and arguments.text is None:
        output.warn(f"that was {named}")
    if arguments.text is not None:
        warn_of_other_holders(arguments.text)


def say_forgotten(forgotten: Forgotten, text: str | None, files: str, unchanged: str) -> None:
    places = [
        forgotten.version_count and counted(forgotten.version_count, "version"),
        forgotten.label_count and counted(forgotten.label_count, "name"),
        forgotten.copy_count and counted(forgotten.copy_count, "rescued or damaged file"),
        forgotten.file_changed and files,
    ]
    listed = " and ".join(place for place in places if isinstance(place, str))
    if text is None:
        output.say(f"erased {listed or 'the history'}; {files} {unchanged}")
    else:
        output.say(
            f"erased it from {listed}"
            if listed
            else f"that text is nowhere in {files} or {'their' if files.endswith('s') else 'its'} history"
        )
    if forgotten.at_remote == "kept":
        output.warn("this history was synced, and the remote and your other machines still have it")
    elif forgotten.at_remote:
        when = (
            "it has left the remote's files"
            if forgotten.at_remote == "erased"
            else "it is still at the remote until `plait sync` reaches that"
        )
        output.warn(f"{when}, and leaves each other machine when that next syncs")
        output.warn(
            "a git host may keep it until it prunes, and Dropbox or Syncthing in old versions of files"
        )


def warn_of_other_holders(text: str) -> None:
    with progress.shown("searching other histories"):
        others = Document.histories(holding=text)
    for other in others:
        state = "may still be" if other.versions is None else "is still"
        remedy = f"plait forget {other.id[: output.SHORT_ID_DIGITS]} --text TEXT"
        output.warn(f"that text {state} in {_described(other)}; `{remedy}` erases it")


def _described(history: History) -> str:
    return f"the history {history.id[: output.SHORT_ID_DIGITS]}, {_versions(history)} of {_place(history)}"


def _versions(history: History) -> str:
    return "damaged versions" if history.versions is None else counted(history.versions, "version")


def _place(history: History) -> str:
    if history.path is None:
        return "a text with no name"
    return f"{history.path}{'' if history.exists else ' (no file now)'}"


def confirm(deed: str) -> None:
    if sys.stdin is None or not sys.stdin.isatty():
        raise BadRequest(f"this would {deed} for good; add --yes to go ahead")
    output.warn(f"this will {deed}, and cannot be undone. Type yes to go ahead:")
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise BadRequest("nothing was erased")
