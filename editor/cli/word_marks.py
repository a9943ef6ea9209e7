"""Two wordings as spans of text, with the words that differ marked."""

from collections.abc import Sequence

from editor.cli.output import Styled, marked
from editor.diff.word_diff import Respacing, WordChange, spacing_signs

_CONTEXT_CHARS = 300


def inline(old: str, new: str, changes: Sequence[WordChange]) -> list[Styled]:
    """The new text, with what was removed standing before what replaced it."""
    spans: list[Styled] = []
    shown = 0
    for change in changes:
        removed, added = old[change.old.start : change.old.stop], new[change.new.start : change.new.stop]
        spans.append((new[shown : change.new.start], "plain"))
        if isinstance(change, Respacing):
            removed, added = spacing_signs(removed, in_one_line=True), spacing_signs(added)
        elif not added and change.new.start and old[change.old.start - 1 : change.old.start].isspace():
            spans.append((" ", "plain"))
        spans += marked(removed, "removed"), marked(added, "added")
        shown = change.new.stop
    return [*spans, (new[shown:], "plain")]


def one_side(text: str, changes: Sequence[WordChange], *, is_new: bool) -> list[Styled]:
    spans: list[Styled] = []
    shown = 0
    for change in changes:
        if each := change.new if is_new else change.old:
            words = text[each.start : each.stop]
            words = spacing_signs(words) if isinstance(change, Respacing) else words
            spans += (text[shown : each.start], "plain"), marked(words, "added" if is_new else "removed")
            shown = each.stop
    return [*spans, (text[shown:], "plain")]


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
