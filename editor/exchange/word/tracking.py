"""Other ways to track the same changes, for those that a word processor would settle wrongly."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from editor.exchange.word.story import CELL, StoryParagraph, StoryRun, Tracking


def safely_tracked(story: Sequence[StoryParagraph]) -> list[StoryParagraph]:
    """Accepting all or rejecting all gives what it gave before. O(text)."""
    return _with_ends_moved_up(_with_moves_unpaired([_with_links_apart(each) for each in story]))


def _with_links_apart(paragraph: StoryParagraph) -> StoryParagraph:
    """LibreOffice gives one address to two links that touch, so a character beside them is replaced too."""
    if not any(run.deleted and run.look.link for run in paragraph.runs):
        return paragraph
    groups = [
        list(runs) for _, runs in groupby(paragraph.runs, lambda run: bool(run.inserted or run.deleted))
    ]
    for at, group in enumerate(groups):
        links = (run.look.link for run in group)
        olds, news = [run for run in group if run.deleted], [run for run in group if not run.deleted]
        if not (olds and news and any(one and other and one != other for one, other in pairwise(links))):
            continue
        for side, end in (groups[at - 1] if at else [], -1), (groups[at + 1] if groups[at + 1 :] else [], 0):
            if side and _is_spare(near := side[end]):
                side[end] = near._replace(text=near.text[:-1] if end else near.text[1:])
                spare = near._replace(text=near.text[end])
                old, new = spare._replace(deleted=olds[0].deleted), spare._replace(inserted=news[0].inserted)
                group[:] = [old, *olds, new, *news] if end else [*olds, old, *news, new]
                break
    return paragraph._replace(runs=[run for group in groups for run in group if run.text or run.anchor])


def _is_spare(run: StoryRun) -> bool:
    return run.text not in ("", CELL) and not (run.look.link or run.note or run.restyled)


def _with_moves_unpaired(story: Sequence[StoryParagraph]) -> list[StoryParagraph]:
    """LibreOffice pairs one author's like deletion and insertion as a move. When the lower of the two goes,
    it leaves its style on the next paragraph. A space after the author's name keeps them from pairing.
    """

    def spaced(by: Tracking | None) -> Tracking | None:
        return by and by._replace(author=by.author + " ")

    moved = {each.text for each in story if each.deleted} & {each.text for each in story if each.inserted}
    moved &= {one.text for one, other in pairwise(story) if one.shape != other.shape}
    return [
        each._replace(
            runs=[run._replace(deleted=spaced(run.deleted)) for run in each.runs],
            deleted=spaced(each.deleted),
        )
        if each.deleted and each.text in moved
        else each
        for each in story
    ]


def _with_ends_moved_up(story: Sequence[StoryParagraph]) -> list[StoryParagraph]:
    """Paragraphs that come or go before a heading take the mark above them, and not their own last one.

    It means the same, but settling it joins like with like. LibreOffice can otherwise lose the heading's
    style, and no word processor can remove a document's last mark.
    """
    found = list(story)
    above = None
    for at, each in enumerate(story):
        is_whole = all(run.anchor or (run.inserted, run.deleted) == each[2:4] for run in each.runs)
        if not (each.inserted or each.deleted):
            above = None if each.reshaped or each.shape.kind == "row" else at
        elif above is None or not is_whole or each[2:4] != story[above + 1][2:4]:
            above = None
        elif (
            each.shape == story[above].shape
            and not each.opens_page
            and (
                at + 1 == len(story)
                or (story[at + 1].shape != each.shape and story[at + 1][2:4] != each[2:4])
            )
        ):
            found[above] = found[above]._replace(inserted=each.inserted, deleted=each.deleted)
            found[at], above = each._replace(inserted=None, deleted=None), None
    return found
