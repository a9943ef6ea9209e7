"""Two wordings as spans of text, with the words that differ marked."""

from editor.cli.output import Styled, marked
from editor.diff.word_diff import changed_words

_CONTEXT_CHARS = 300


def inline(old: str, new: str) -> list[Styled]:
    """The new text, with what was removed standing before what replaced it."""
    spans: list[Styled] = []
    shown = 0
    for change in changed_words(old, new):
        removed, added = old[change.old.start : change.old.stop], new[change.new.start : change.new.stop]
        spans.append((new[shown : change.new.start], "plain"))
        if not added and change.new.start and old[change.old.start - 1 : change.old.start].isspace():
            spans.append((" ", "plain"))
        spans += marked(removed, "removed"), marked(added, "added")
        shown = change.new.stop
    return [*spans, (new[shown:], "plain")]


def old_side(old: str, new: str) -> list[Styled]:
    return _with_marks(old, [change.old for change in changed_words(old, new)], is_added=False)


def new_side(old: str, new: str) -> list[Styled]:
    return _with_marks(new, [change.new for change in changed_words(old, new)], is_added=True)


def abridged(spans: list[Styled]) -> list[Styled]:
    """Long unmarked stretches cut down to what borders on the marked ones."""
    shortened: list[Styled] = []
    for index, (text, style) in enumerate(spans):
        if style == "plain" and len(text) > 3 * _CONTEXT_CHARS:
            head = text[:_CONTEXT_CHARS].rpartition(" ")[0] or text[:_CONTEXT_CHARS]
            tail = text[-_CONTEXT_CHARS:].partition(" ")[2] or text[-_CONTEXT_CHARS:]
            is_first, is_last = index == 0 and len(spans) > 1, index == len(spans) - 1
            shortened += [] if is_first else [(head + " ", "plain")]
            shortened += [("…", "faint")] if is_last else [("…", "faint"), (" " + tail, "plain")]
        else:
            shortened.append((text, style))
    return shortened


def _with_marks(text: str, ranges: list[range], *, is_added: bool) -> list[Styled]:
    spans: list[Styled] = []
    shown = 0
    for each in filter(None, ranges):
        words = marked(text[each.start : each.stop], "added" if is_added else "removed")
        spans += (text[shown : each.start], "plain"), words
        shown = each.stop
    return [*spans, (text[shown:], "plain")]
