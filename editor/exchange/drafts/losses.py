"""Saying what a returned file has and the patched source does not."""

from collections.abc import Sequence

from editor.diff.alignment import common_ends
from editor.errors import CannotEncode
from editor.exchange.drafts import Loss
from editor.exchange.drafts.history import DraftFile
from editor.exchange.word.patch import Patched
from editor.exchange.word.story import CELL, NOTE, IndexedRuns, StoryParagraph, look_key
from editor.text.encodings import encode

_LOOKS = "bold", "italics", "strike-through", "the style of code", "a link"
_SHAPES = {
    "body": "a plain paragraph",
    "quote": "a quotation",
    "heading": "a heading",
    "bullet": "a list's item",
    "number": "a list's item",
    "continued": "a list's paragraph",
    "code": "a block of code",
    "row": "a table's row",
    "rule": "a scene break",
}
_CONTEXT_CHARS = 20


def losses_in(result: Patched) -> list[Loss]:
    found = [loss for wanted, read in result.misses for loss in _differences(wanted, read)]
    return found + [Loss(*each) for each in result.strays]


def _differences(wanted: StoryParagraph, read: StoryParagraph | None) -> list[Loss]:
    text = wanted.text.replace(CELL, "|").replace(NOTE, "*")
    if read is None:
        return [Loss("this paragraph as it was set out", text)]
    trait = "depth" if wanted.shape.kind == read.shape.kind else "form"
    found = [] if wanted.shape == read.shape else [Loss(f"the {trait} of {_SHAPES[wanted.shape.kind]}", text)]
    if wanted.text.replace("\n", " ") != read.text.replace("\n", " "):
        head, _ = common_ends(wanted.text, read.text)
        is_note = NOTE in wanted.text and NOTE not in read.text
        what = "the form of a footnote" if is_note else "this wording exactly"
        return [*found, Loss(what, text[max(0, head - _CONTEXT_CHARS) :])]
    offset, others = 0, IndexedRuns(read.runs)
    for run in wanted.runs:
        for other in others.between(offset, offset + len(run.text)):
            looks = zip(_LOOKS, look_key(run.look), look_key(other.look), strict=True)
            if other.text.strip(f" \t\n{CELL}{NOTE}"):
                found += [
                    Loss(name if on else f"the removal of {name}", other.text)
                    for name, on, was in looks
                    if on != was
                ]
        offset += len(run.text)
    return found or [Loss("a line break", text)]


def unwritable(sources: Sequence[DraftFile], texts: Sequence[str]) -> list[Loss]:
    """The fork has these characters, but the writer should know before a save refuses them."""
    found = []
    for source, text in zip(sources, texts, strict=True):
        try:
            list(encode([text] * (text != source.text), source.encoding))
        except CannotEncode as error:
            found.append(Loss(f"a character in the file's encoding: {error}", source.file))
    return found
