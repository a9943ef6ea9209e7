"""What a row of the history says, in plain words."""

from pathlib import PurePath

from editor.text.plurals import counted
from editor.text.times import describe_time
from editor.types import Entry, Row, Summary
from editor.ui.screens.timeline.row_list import UNREADABLE, Detail

TAKINGS = {"splice": "spliced from", "merge": "merged", "restore": "restored"}
_KINDS = {
    "start": "the beginning",
    "outside": "changed outside",
    "encoding": "new encoding",
    "git": "from git",
    "received": "received",
    "replace": "find and replace",
}
_QUOTED_WORDS = 6
_QUOTED_CHARS = 36
_LEAST_TITLE_CHARS = 8
_NOTABLE_WORDS = 10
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


def where(detail: Detail, chapter_titles: dict[str, str], most_chars: int) -> str:
    """The chapter or the section that changed most. Only its title is cut short to fit."""
    summary = detail.summary
    title, others = summary.section, " and more" * summary.is_scattered
    if chapters := detail.chapters:
        stem, own = PurePath(chapters[0].path).stem, chapter_titles.get(chapters[0].chapter)
        title = own if own and own != stem else title or stem
        others = f" and {len(chapters) - 1:,} more" * (len(chapters) > 1)
    if not title:
        return "Several places" if summary.is_scattered else ""
    return _clipped(title.rstrip(".:") or title, max(_LEAST_TITLE_CHARS, most_chars - len(others))) + others


def what(shown: Row, detail: Detail, now_s: float) -> list[str]:
    """Such as "rewrote 4 paragraphs" and "cut 210 words"."""
    entry, summary = shown.entry, detail.summary
    if summary is UNREADABLE:
        return ["cannot be read"]
    happened = "" if entry.note.get("subject") else event(entry, detail.source, now_s)
    if entry.kind == "start" or (not entry.parents and not detail.chapters):
        opening = f"“{_clipped(summary.excerpt, _QUOTED_CHARS)}”" if summary.excerpt else "an empty page"
        size = counted(len(detail.chapters), "chapter") if detail.chapters else opening
        return ["the beginning", size]
    kinds = detail.chapters[0].kinds if detail.chapters else ()
    facts = [happened, *(_RESHAPINGS[kind] for kind in kinds if kind in _RESHAPINGS)]
    facts += _changes(summary, detail.rewritten_count, may_quote=len(detail.chapters) <= 1)
    if summary.words_added is None and not any(facts):
        facts.append("too much changed to count" if summary.hunks else "changed")
    return [*filter(None, facts)] or ["the same words"]


def _changes(summary: Summary, rewritten_count: int, *, may_quote: bool) -> list[str]:
    added, removed = summary.words_added or 0, summary.words_removed or 0
    moved = [f"moved {counted(len(summary.moved_lines), 'paragraph')}"] * bool(summary.moved_lines)
    if summary.words_added is None:
        return []
    if rewritten_count:
        net = f"{'added' if added > removed else 'cut'} {counted(abs(added - removed), 'word')}"
        is_notable = abs(added - removed) >= _NOTABLE_WORDS
        return [f"rewrote {counted(rewritten_count, 'paragraph')}", net * is_notable, *moved]
    is_one = may_quote and len(summary.changed_words) <= 1 and len(summary.hunks) == 1
    if is_one and summary.excerpt and 0 < max(added, removed) <= _QUOTED_WORDS:
        verb = "cut" if summary.excerpt_was_removed else "changed to" if removed else "added"
        return [f"{verb} “{_clipped(summary.excerpt, _QUOTED_CHARS)}”", *moved]
    if added and removed:
        return [f"added {counted(added, 'word')}, cut {removed:,}", *moved]
    if added or removed:
        return [f"{'added' if added else 'cut'} {counted(added or removed, 'word')}", *moved]
    return moved or ["touched up"] * bool(summary.hunks and summary.excerpt and _has_new_words(summary))


def _has_new_words(summary: Summary) -> bool:
    """Whether more changed than spacing, and the quote marks that a rewrap moves."""
    return any(
        each.old.replace(">", " ").split() != each.new.replace(">", " ").split() for each in summary.hunks
    )


def _clipped(words: str, most_chars: int) -> str:
    if len(words) <= most_chars:
        return words
    return (words[:most_chars].rpartition(" ")[0] or words[: most_chars - 1]).rstrip(".,:;") + "…"
