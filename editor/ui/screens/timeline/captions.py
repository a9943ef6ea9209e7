"""What a row of the history says, in plain words."""

from pathlib import PurePath

from editor.text.plurals import counted
from editor.text.times import describe_time
from editor.types import Entry, Row
from editor.ui.screens.timeline.gists import clipped
from editor.ui.screens.timeline.row_list import UNREADABLE_GIST, Detail, Telling

TAKINGS = {"splice": "spliced from", "merge": "merged", "restore": "restored"}
_KINDS = {
    "start": "the beginning",
    "outside": "changed outside",
    "encoding": "new encoding",
    "git": "from git",
    "received": "received",
    "replace": "find and replace",
}
_LEAST_TITLE_CHARS = 8
_RESHAPINGS = {
    "added": "new chapter",
    "removed": "chapter removed",
    "renamed": "renamed",
    "moved": "moved in the book",
    "excluded": "set aside",
    "included": "back in the book",
}


def event(entry: Entry, source: Entry | None, now_s: float) -> str:
    """What happened, if it was anything but typing."""
    if "from_file" in entry.note:
        return f"spliced from {PurePath(entry.note['from_file']).name}"
    if entry.kind not in TAKINGS or source is None:
        return _KINDS.get(entry.kind, "")
    if source.names:
        origin = f"“{source.names[0]}”"
    elif source.written_on not in (None, entry.written_on):
        origin = str(source.written_on)
    else:
        origin = describe_time(source.time_s, now_s).replace("just now", "a moment ago")
    if entry.kind == "splice" and source.written_on == entry.written_on:
        return f"brought back from {origin}"
    return f"{TAKINGS[entry.kind]} {origin}"


def caption(shown: Row, detail: Detail, now_s: float) -> str:
    """A row's facts, for the status line."""
    entry = shown.entry
    began, ended = describe_time(shown.began_s, now_s), describe_time(entry.time_s, now_s)
    fork = entry.written_on if entry.written_on in entry.forks or not entry.forks else entry.forks[0]
    facts = [
        f"{fork or 'the text'} as of {ended}",
        *(f"“{name}”" for name in entry.names),
        event(entry, detail.source, now_s),
        "saved" * (entry.was_saved and entry.kind not in ("start", "outside")),
        counted(shown.step_count, "step") + f" since {began}" * (began != ended)
        if shown.step_count > 1
        else "",
        f"{shown.folded_dead_ends:,} undone" if shown.folded_dead_ends else "",
    ]
    return " · ".join(filter(None, facts))


def where(telling: Telling, chapter_titles: dict[str, str], most_chars: int) -> str:
    """The chapter or the section that changed most. Only its title is cut short to fit."""
    gist = telling.gist
    title, others = gist.section, " and more" * gist.is_scattered
    if chapters := telling.chapters:
        stem, own = PurePath(chapters[0].path).stem, chapter_titles.get(chapters[0].chapter)
        title = own if own and own != stem else title or stem
        others = f" and {len(chapters) - 1:,} more" * (len(chapters) > 1)
    if not title:
        return "Several places" if gist.is_scattered else ""
    return clipped(title.rstrip(".:") or title, max(_LEAST_TITLE_CHARS, most_chars - len(others))) + others


def what(shown: Row, telling: Telling, now_s: float) -> list[str]:
    """Such as "changed outside" and "cut 210 words"."""
    entry, (gist, source, chapters) = shown.entry, telling
    if gist is UNREADABLE_GIST:
        return [gist.otherwise]
    if entry.kind == "start" or (not entry.parents and not chapters):
        return ["the beginning", counted(len(chapters), "chapter") if chapters else gist.otherwise]
    happened = "" if entry.note.get("subject") else event(entry, source, now_s)
    kinds = chapters[0].kinds if chapters else ()
    facts = [happened, *(_RESHAPINGS[kind] for kind in kinds if kind in _RESHAPINGS), *gist.changes]
    return [*filter(None, facts)] or [gist.otherwise]
