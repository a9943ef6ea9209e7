"""The order of evidence: which file a history belongs to.

A history and a file make a *claim*, ranked by `Evidence`. A claim stands unless a better one for the same
history or the same file stands, and two that are equally good cancel out. That depends only on the catalog
and the disk, so it makes no difference which file is opened first.
"""

import os
from collections.abc import Iterator
from contextlib import suppress
from enum import IntEnum
from functools import cache, partial
from os.path import basename, dirname
from typing import NamedTuple

from editor.disk.cards import Card
from editor.disk.locks import is_in_use
from editor.disk.names import composed, is_backup_of, is_same_name
from editor.errors import PlaitError
from editor.file.ownership import past
from editor.file.ownership.survey import Pairs, Survey, pairs_of
from editor.text import encodings

_RELATED = 0.25
_ALIKE = 0.5
_NEARLY_THE_SAME = 0.75
_LINE_REWORDED = 0.65
_CARDS_READ = 6
_STRANGE = 0.1
_PAIRS_TO_TELL = 30


class Evidence(IntEnum):
    """Weakest first."""

    NAME = 1
    """Only the name is the same: the file was rewritten or deleted."""
    TEXT = 2
    """A name that has no history holds the text, or an edit of it from which nothing is missing."""
    TEXT_AT_KNOWN_NAME = 3
    """The text or an edit of it is at its own name, or at another that has a history. The closest wins."""
    FILE = 4
    """The same file by inode, edited."""
    NEIGHBOURS = 5
    """The very text, and the texts beside it have changed places too, as in a renumbering or a swap."""
    NAME_AND_TEXT = 6
    FILE_AND_TEXT = 7
    RETURN = 8
    """The text is back at the name that the history left on the evidence of text alone."""


class Claim(NamedTuple):
    card: Card
    path: str
    evidence: Evidence
    closeness: tuple[float, ...] = ()

    @property
    def strength(self) -> tuple[float, ...]:
        return self.evidence, *self.closeness

    @property
    def is_move(self) -> bool:
        return self.card.standing != "attached" or not is_same_name(self.card.path, self.path)

    @property
    def is_by_text_alone(self) -> bool:
        return self.is_move and self.evidence <= Evidence.TEXT_AT_KNOWN_NAME


class Judge:
    """Each answer looks at a bounded number of cards, and at folders only for a file that has changed."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._stands, self._firm, self._loose = (
            cache(self._stands_up),
            cache(self._by_file),
            cache(self._by_text),
        )

    def history_of(self, path: str) -> Claim | None:
        return self._best(path)

    def file_of(self, card: Card) -> Claim | None:
        return self._best(card)

    def stands_alone(self, claim: Claim) -> bool:
        """Whether it will stand as well once the histories beside it have moved."""
        if claim.evidence == Evidence.NEIGHBOURS:
            has_own = self._survey.card_at(claim.path) is not None
            is_filled = bool(self._survey.file(claim.card.path).stamp)
            return has_own and is_filled and self._is_only_copy(claim.card, claim.path)
        return claim.evidence == Evidence.FILE_AND_TEXT

    def likely_history(self, path: str) -> Card | None:
        """For a file with no claim that stands: the most alike of the histories that have lost their file."""
        survey, seen = self._survey, self._survey.file(path)
        for card in self._closest_cards(path):
            if card.earlier == seen.digest != "" and not is_backup_of(card.path, path):
                return card  # the file had gone too far to be found when a stranger took its name
            is_likely = (
                seen.is_same_text(card.seen)
                or seen.is_same_file(card.seen)
                or (self._may_be_alike(card, path) and survey.likeness(card, path) >= _ALIKE)
            )
            claim = self.file_of(card) if is_likely else None
            if is_likely and (claim is None or not survey.file(claim.path).stamp):
                return card
        lost = (card for card in survey.cards_like(path) if card.standing != "detached")
        return next((card for card in lost if card.path == path and not self.file_of(card)), None)

    # Ranking one claim

    def _by_file(self, card: Card, path: str) -> Claim | None:
        """The evidence that outranks any likeness of texts."""
        seen, own = self._survey.file(path), self._survey.card_at(path)
        is_file, is_text = seen.is_same_file(card.seen), seen.is_same_text(card.seen)
        is_own = own is not None and own.id == card.id
        if not is_own and not self._may_move(card, path):
            return None
        is_back = card.origin == path and not (own and own.seen.digest) and seen.digest
        if is_back and (is_text or self._is_edit_of(card, path)):
            return Claim(card, path, Evidence.RETURN)
        if is_file and seen.digest == card.seen.digest:
            return Claim(card, path, Evidence.FILE_AND_TEXT, self._name_closeness(card, path))
        if is_text and is_own:
            return Claim(card, path, Evidence.NAME_AND_TEXT)
        if is_text and self._has_shifted(card, path):
            return Claim(card, path, Evidence.NEIGHBOURS, self._name_closeness(card, path))
        if is_file and (is_own or self._is_related(card, path)):
            return Claim(card, path, Evidence.FILE, self._name_closeness(card, path))
        return None

    def _by_text(self, card: Card, path: str) -> Claim | None:
        survey, seen, own = self._survey, self._survey.file(path), self._survey.card_at(path)
        if own is not None and own.id == card.id:
            likeness = survey.likeness(card, path) if seen.digest else 0
            if likeness >= _ALIKE:
                return Claim(card, path, Evidence.TEXT_AT_KNOWN_NAME, (likeness, 2))
            return None if self._is_stranger(card, path) else Claim(card, path, Evidence.NAME)
        is_text = seen.is_same_text(card.seen)
        if not (is_text or self._may_be_alike(card, path)) or not self._may_have_come(card, path):
            return None
        # Above 1, since texts that differ only in their spacing have the same pairs.
        closeness = 2 if is_text else survey.likeness(card, path), *self._name_closeness(card, path)
        if closeness[0] < _ALIKE:
            return None
        if own is not None and own.seen.digest:
            is_sure = self._is_rather(card, own, path)
            return Claim(card, path, Evidence.TEXT_AT_KNOWN_NAME, closeness) if is_sure else None
        is_sure = self._is_only_copy(card, path) if is_text else self._is_edit_of(card, path)
        return Claim(card, path, Evidence.TEXT, closeness) if is_sure else None

    def _is_stranger(self, card: Card, path: str) -> bool:
        """Whether another file, with another text, took the name while nobody had the history open."""
        survey, seen = self._survey, self._survey.file(path)
        is_new_file = seen.inode != card.seen.inode or (seen.generation and card.seen.generation)
        if not (seen.digest and card.seen.stamp and is_new_file):
            return False
        old, new = (_wording(survey.text(each)) for each in (card, path))
        fewest = min(len(old), len(new))
        return (
            fewest >= _PAIRS_TO_TELL
            and len(old & new) < _STRANGE * fewest
            and not any(map(partial(is_backup_of, path), survey.renamed_to(card)))
            and not past.once_held(card.database, survey.text(path))
            and not is_in_use(card.database)
        )

    def _may_move(self, card: Card, path: str) -> bool:
        """A backup neither takes a history nor, by being put back, displaces one."""
        if card.standing == "detached" or is_backup_of(card.path, path):
            return False
        return not (is_backup_of(path, card.path) and self._survey.card_at(path))

    def _may_have_come(self, card: Card, path: str) -> bool:
        """Whether the file may be the card's by way of a copy, as between disks or through git."""
        seen, old = self._survey.file(path), card.seen
        if not self._may_move(card, path) or not seen.stamp or not old.stamp:
            return False
        if seen.stamp.ctime_ns < old.stamp.ctime_ns:
            return False  # it stood there already, beside the card's own file
        folder = dirname(card.path)
        if folder == dirname(path):
            return True
        while not os.path.isdir(folder):
            folder = dirname(folder)
        is_unplugged = old.device not in (0, os.stat(folder).st_dev)
        if is_unplugged or folder == dirname(card.path):
            return not is_unplugged
        return _has_same_base_name(card, path) and (
            seen.is_same_text(old) or self._came_in_company(card, path)
        )

    def _came_in_company(self, card: Card, path: str) -> bool:
        """Whether another file of the card's folder is now beside `path`."""
        survey, folder = self._survey, dirname(card.path)
        for each in survey.neighbours(path):
            own, old = survey.card_at(each), survey.card_at(os.path.join(folder, basename(each)))
            if (own and own.former_folder == folder) or (old and survey.file(each).is_same_text(old.seen)):
                return True
        return False

    def _has_shifted(self, card: Card, path: str) -> bool:
        """Whether the text that was at `path` has moved on too, or another has moved to the card's name."""
        survey, own = self._survey, self._survey.card_at(path)
        if dirname(card.path) != dirname(path) or survey.file(card.path).is_same_text(card.seen):
            return False
        if own and any(self._has_arrived(own, each) for each in survey.copies(path, own.seen)):
            return True
        return any(self._has_arrived(each, card.path) for each in survey.cards_like(card.path))

    def _has_arrived(self, card: Card, path: str) -> bool:
        survey = self._survey
        return (
            survey.file(path).is_same_text(card.seen)
            and dirname(card.path) == dirname(path)
            and not survey.file(card.path).is_same_text(card.seen)
            and self._may_have_come(card, path)
        )

    def _is_rather(self, card: Card, own: Card, path: str) -> bool:
        """Whether the file has what sets `card` apart from its own history, and is no old text of its own."""
        survey = self._survey
        theirs, ours, found = survey.pairs(card), survey.pairs(own), survey.pairs(path)
        if not survey.file(path).is_same_text(card.seen) or dirname(card.path) != dirname(path):
            kept = _share_kept(theirs - ours, found)
            if kept < _ALIKE or kept <= _share_kept(ours - theirs, found):
                return False
        return not past.once_held(own.database, survey.text(path))

    def _is_only_copy(self, card: Card, path: str) -> bool:
        """A text that other files hold too, as a template does, says nothing of any one of them."""
        others = {*self._survey.copies(path, card.seen), *self._survey.copies(card.path, card.seen)} - {path}
        return _has_same_base_name(card, path) or all(is_backup_of(card.path, each) for each in others)

    def _is_edit_of(self, card: Card, path: str) -> bool:
        """Whether the file has what is the card's alone, and not just what a template gave them both."""
        survey = self._survey
        old, found = survey.pairs(card), survey.pairs(path)
        if (
            not (_is_near(card, path) or card.origin == path)
            or survey.likeness(card, path) < _NEARLY_THE_SAME
        ):
            return False
        written = old - pairs_of(past.first_text(card.database))
        if written and _share_kept(written, found) < _ALIKE:
            return False
        for each in survey.neighbours(path):
            is_kin = (
                each != card.path and self._may_be_alike(card, each) and not is_backup_of(card.path, each)
            )
            if is_kin and _share_kept(old - survey.pairs(each), found) < _ALIKE:
                return False
        return _keeps_every_line(survey.text(card), survey.text(path), found)

    def _is_related(self, card: Card, path: str) -> bool:
        old = self._survey.pairs(card)
        return not old or _share_kept(old, self._survey.pairs(path)) >= _RELATED

    def _may_be_alike(self, card: Card, path: str) -> bool:
        """Cheap, and spares reading the history of a stranger."""
        return card.seen.rough_likeness(self._survey.file(path)) >= _RELATED

    def _name_closeness(self, card: Card, path: str) -> tuple[float, ...]:
        """Between equals: the same name, or the most of its last parts."""
        parts = zip(composed(card.path).split("/")[::-1], composed(path).split("/")[::-1], strict=False)
        shared = next((index for index, (old, new) in enumerate(parts) if old != new), len(path))
        return shared / (shared + 1), card.standing == "attached"

    # Setting claims against each other

    def _best(self, party: str | Card) -> Claim | None:
        for is_firm in True, False:
            for claim in sorted(self._claims(party, is_firm), key=lambda claim: claim.strength, reverse=True):
                if self._stands(claim):
                    return claim
        return None

    def _stands_up(self, claim: Claim) -> bool:
        return not self._is_beaten(claim) and not any(
            rival.strength == claim.strength and not self._is_beaten(rival) for rival in self._rivals(claim)
        )

    def _is_beaten(self, claim: Claim) -> bool:
        return any(rival.strength > claim.strength and self._stands(rival) for rival in self._rivals(claim))

    def _rivals(self, claim: Claim) -> Iterator[Claim]:
        for is_firm in [True] if claim.evidence >= Evidence.FILE else [True, False]:
            for party in claim.path, claim.card:
                for rival in self._claims(party, is_firm):
                    if rival.card.id != claim.card.id or not is_same_name(rival.path, claim.path):
                        yield rival

    def _claims(self, party: str | Card, is_firm: bool) -> list[Claim]:
        if isinstance(party, Card):
            pairs = [(party, path) for path in self._places(party, is_firm)]
        else:
            own = self._survey.card_at(party)
            cards = self._survey.cards_like(party) if is_firm else self._closest_cards(party)
            pairs = [(card, party) for card in dict.fromkeys([*cards, *([own] if own else [])])]
        if is_firm:
            return [claim for pair in pairs if (claim := self._firm(*pair))]
        return [claim for pair in pairs if not self._firm(*pair) and (claim := self._loose(*pair))]

    def _closest_cards(self, path: str) -> list[Card]:
        seen = self._survey.file(path)

        def promise(card: Card) -> tuple[float, ...]:
            is_sure = seen.is_same_text(card.seen) or seen.is_same_file(card.seen)
            size_gap = abs(card.seen.stamp.size - seen.stamp.size) if card.seen.stamp and seen.stamp else 0
            return is_sure, _is_near(card, path), round(card.seen.rough_likeness(seen), 1), -size_gap

        return sorted(self._survey.cards_like(path), key=promise, reverse=True)[:_CARDS_READ]

    def _places(self, card: Card, is_firm: bool) -> list[str]:
        """Where its file may be."""
        survey = self._survey
        places = [card.path, *([card.origin] if card.origin else [])]
        if card.seen.stamp and not survey.file(card.path).is_same_file(card.seen):
            places += survey.renamed_to(card)
        if card.seen.digest and not survey.file(card.path).is_same_text(card.seen):
            places += survey.copies(card.path, card.seen)
            places += [] if is_firm else survey.changed_neighbours(card.path)
        return list(dict.fromkeys(places))


def _has_same_base_name(card: Card, path: str) -> bool:
    return composed(basename(card.path)) == composed(basename(path))


def _is_near(card: Card, path: str) -> bool:
    return dirname(card.path) == dirname(path) or _has_same_base_name(card, path)


def _wording(data: bytes) -> Pairs:
    """The pairs, whatever the encoding and the capitals. None of what is no text."""
    with suppress(PlaitError):
        text = encodings.decode(data, encodings.detect(data))
        return pairs_of(text.casefold().encode("utf-8", "replace"))
    return frozenset()


def _share_kept(part: Pairs, found: Pairs) -> float:
    return len(part & found) / len(part) if part else 0


def _keeps_every_line(old: bytes, new: bytes, new_pairs: Pairs) -> bool:
    """Whether each old line is still there, if reworded or rewrapped."""
    from rapidfuzz import process
    from rapidfuzz.distance import Indel

    old_lines, new_lines = ({line.strip() for line in text.splitlines()} for text in (old, new))
    added = list(new_lines - old_lines)
    return all(
        _share_kept(pairs_of(line), new_pairs) >= _ALIKE
        or process.extractOne(line, added, scorer=Indel.normalized_similarity, score_cutoff=_LINE_REWORDED)
        for line in old_lines - new_lines - {b""}
    )
