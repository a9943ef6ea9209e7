"""A draft's files as one story, and a returned story cut into those files again."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, pairwise

from editor.exchange.drafts.history import DraftFile
from editor.exchange.word.pairing import Pairing
from editor.exchange.word.story import BODY, StoryParagraph, StoryRun
from editor.markup.formats.chapter_words import chapter_at
from editor.text.lines import usual_line_end
from editor.text.paragraphs import ends_with_blank_line, split_paragraphs


def joined(stories: Sequence[Sequence[StoryParagraph]]) -> list[StoryParagraph]:
    """With a page break at each chapter, and no label shared between two notes."""
    found: list[StoryParagraph] = []
    is_book = len(stories) > 1
    titles = sum(each.shape == ("heading", 1) for story in stories for each in story)
    for number, story in enumerate(stories):
        for at, each in enumerate(story):
            opens_page = not at or each.shape == ("heading", 1)
            if each.shape == ("heading", 2) and not is_book and at > 1:
                opens_page = titles <= 1 or bool(chapter_at([each.text], 0, False, True))
            runs = [
                run._replace(note=run.note._replace(label=f"{number} {run.note.label}")) if run.note else run
                for run in each.runs
            ]
            found.append(
                StoryParagraph(each.shape, runs, opens_page=opens_page and bool(found), ordinal=each.ordinal)
            )
    return found


def parted(
    stories: Sequence[Sequence[StoryParagraph]], whole: Sequence[StoryParagraph]
) -> list[Sequence[StoryParagraph]]:
    """A new paragraph between two chapters goes to the first, unless a page break comes before it.

    Chapters that changed places stay whole, each in its own file.
    """
    if len(stories) == 1:
        return [whole]
    pairing = Pairing([each for story in stories for each in story], whole)
    if openings := _openings(stories, whole, pairing):
        order = sorted(openings.values())
        ranges = dict(zip(order, pairwise([0, *order[1:], len(whole)]), strict=True))
        return [whole[slice(*ranges[openings[at]])] if story else [] for at, story in enumerate(stories)]
    pairs = sorted((i, j) for j, i in (pairing.equal | pairing.same).items() if j not in pairing.moved)
    pairs = [(-1, -1), *pairs, (sum(map(len, stories)), len(whole))]
    cuts = [0]
    for edge, story in zip(accumulate(map(len, stories[:-1])), stories[1:], strict=True):
        at = bisect_left(pairs, (edge, -1))
        low, (next_old, high) = max(pairs[at - 1][1] + 1, cuts[-1]), pairs[at]
        is_kept = next_old == edge and high < len(whole) and whole[high].opens_page
        pages = [j for j in range(low, high) if whole[j].opens_page and j > cuts[-1]] if story else []
        pages = pages or [
            j
            for j in range(low, high)
            if next_old > edge and story and whole[j].shape == story[0].shape != BODY
        ]
        cuts.append(high if is_kept or not pages else pages[0])
    return [whole[start:stop] for start, stop in pairwise([*cuts, len(whole)])]


def _openings(
    stories: Sequence[Sequence[StoryParagraph]], whole: Sequence[StoryParagraph], pairing: Pairing
) -> dict[int, int]:
    """Where each chapter that has words now opens; or nothing, unless all still open as they did."""
    places = {i: j for j, i in (pairing.equal | pairing.same).items()}
    found = {}
    for at, edge in enumerate(accumulate(map(len, stories[:-1]), initial=0)):
        if stories[at]:
            j = places.get(edge)
            if j is None or not (whole[j].opens_page or not j or whole[j].shape.kind == "heading"):
                return {}
            found[at] = j
    return found


def _padding(source: DraftFile) -> str:
    newline = usual_line_end(source.text)
    if not source.text or ends_with_blank_line(source.text):
        return ""
    return newline if source.text.endswith(("\n", "\r")) else newline * 2


def plain_copy(sources: Sequence[DraftFile]) -> str:
    """A book's chapters have a blank line between them."""
    return "".join(each.text + _padding(each) for each in sources[:-1]) + "".join(
        each.text for each in sources[-1:]
    )


def texts_in_copy(sources: Sequence[DraftFile], copy: str) -> list[str]:
    """Each file's text in an edited plain copy. Line ends that were all converted are converted back."""

    def story(text: str) -> list[StoryParagraph]:
        return [StoryParagraph(BODY, [StoryRun(each)]) for each in split_paragraphs(text)]

    sent = plain_copy(sources)
    if re.sub(r"\r\n?", "\n", sent) == re.sub(r"\r\n?", "\n", copy):
        return [each.text for each in sources]
    old_ends, ends = (set(re.findall(r"\r\n?|\n", each)) for each in (sent, copy))
    if len(old_ends) == len(ends) == 1:
        copy = copy.replace(ends.pop(), old_ends.pop())
    parts = parted([story(each.text + _padding(each)) for each in sources], story(copy))
    texts = ["".join(each.text for each in part) for part in parts]
    for at, (source, following) in enumerate(pairwise(sources)):
        opening = re.match(r"(?:[ \t]*(?:\r\n?|\n))*", following.text)
        if opening and opening[0] and texts[at].endswith(opening[0]):
            texts[at], texts[at + 1] = texts[at].removesuffix(opening[0]), opening[0] + texts[at + 1]
        texts[at] = texts[at].removesuffix(_padding(source))
    return texts
