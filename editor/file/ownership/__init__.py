"""Giving each file its history, by the order of evidence, and recording the result in the catalog."""

import os
import time
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from editor.disk import catalog, files
from editor.disk.cards import Card, read_card
from editor.disk.catalog import Catalog
from editor.disk.files import Stamp
from editor.disk.sighting import sight
from editor.errors import HistoryError
from editor.file.notice import Notice
from editor.text.visible import visible

if TYPE_CHECKING:
    from editor.file.ownership.evidence import Claim, Judge
    from editor.file.ownership.survey import Survey

_SHORT_ID_DIGITS = 8
_MOVES_AT_ONCE = 32
"""A longer chain of renames is followed as its files are opened, so that nobody waits long for the lock."""
_LOCK_TURN_S = 0.5
_LOCK_REST_S = 0.01


class Owner(NamedTuple):
    card: Card | None
    """The file's history, if it has one."""
    likely: Card | None = None
    """Otherwise the one that it resembles, if any."""
    departed: Card | None = None
    """The one that had this name until just now, as it stands at its new one if it has one."""


def short_id(history_id: str) -> str:
    return history_id[:_SHORT_ID_DIGITS]


def known(path: Path | str) -> Card | None:
    """The history that last had this name, after following moves; None without a search if there was none."""
    return find(path).card if catalog.entered_card(os.path.realpath(path)) else None


def find(path: Path | str, *, adopt: bool = True) -> Owner:
    """The file's history. Each history that is found to have moved is moved, with news for its next opening.

    Without `adopt`, one that would come on the evidence of text alone stays where it is, and is only likely.
    An unchanged file costs two small reads and a stat.
    """
    real = os.path.realpath(path)
    if (card := _unchanged_card(real)) or catalog.is_empty():
        return Owner(card)
    with catalog.locked() as listed:
        return _settle(listed, real, _judge(listed, "", "" if adopt else real), adopt=adopt)


def begin(path: Path | str, *, as_absent: bool = False) -> Card:
    """Like `find`, but a file that has no history is given a card for a new one.

    `as_absent` disregards what the file holds, as when it has just been saved over.
    """
    real = os.path.realpath(path)
    if card := _unchanged_card(real):
        return card
    with catalog.locked() as listed:
        survey, _ = judging = _judge(listed, real if as_absent else "", real)
        card, likely, departed = _settle(listed, real, judging, adopt=True)
        if card is None:
            card = Card(catalog.new_database(), real, survey.file(real), likely=likely.id if likely else "")
            if likely or departed:
                card = card._replace(news=_fresh_start(real, likely, departed))
            listed.put(card)
        return card


def find_all() -> None:
    """`find` for every history, and a new index, in case another program has written cards. O(n)."""
    if catalog.is_empty():
        return
    with catalog.locked() as listed:
        listed.index.rebuild()
    waiting = [
        card.database for card in sorted(catalog.all_cards(), key=lambda card: card.path, reverse=True)
    ]
    while waiting:
        with catalog.locked() as listed:
            judging, until_s = _judge(listed, ""), time.monotonic() + _LOCK_TURN_S
            while waiting and time.monotonic() < until_s:
                changes = listed.change_count
                if path := _path_to_settle(read_card(waiting.pop()), judging):
                    _settle(listed, path, judging, adopt=False)
                judging = judging if changes == listed.change_count else _judge(listed, "")
        time.sleep(_LOCK_REST_S if waiting else 0)


def _path_to_settle(card: Card | None, judging: "tuple[Survey, Judge]") -> str | None:
    if card and card.standing == "displaced":
        claim = judging[1].file_of(judging[0].complete(card))
        return claim.path if claim else None
    return card.path if card and card.standing == "attached" and not _unchanged_card(card.path) else None


def remember(path: Path | str, database: Path, stamp: Stamp | None) -> None:
    """Record that `database` belongs to `path`, and knows what the file holds at `stamp`."""
    real = os.path.realpath(path)
    if (card := _unchanged_card(real)) and card.database == database:
        return
    if (seen := sight(real)).stamp is None or seen.stamp != stamp:
        return
    with catalog.locked() as listed:
        card = read_card(database) or Card(database, real)
        if seen.digest != card.seen.digest:
            card = card._replace(origin="", likely="")
        if seen.digest == card.earlier:
            card = card._replace(earlier="")
        _give_name(listed, card._replace(seen=seen, is_complete=True), real)


def follow(database: Path, real: str) -> None:
    """Record that the file of an open history is known to have been renamed."""
    owner = find(real, adopt=False).card
    with catalog.locked() as listed:
        card = read_card(database)
        if card and (owner is None or owner.database != database):
            _give_name(listed, card, real)


def take_news(database: Path) -> str:
    """What has happened to the history since it was last opened. It is told once."""
    card = read_card(database)
    if card and card.news:
        with suppress(HistoryError), catalog.locked() as listed:
            listed.put((read_card(database) or card)._replace(news=""))
    return card.news if card else ""


def notices(database: Path) -> list[Notice]:
    """For whoever opens the history: its news, or a reminder of the history that is on offer."""
    if news := take_news(database):
        return [Notice(news)]
    likely, card = likely_history(database), read_card(database)
    return [Notice(_fresh_start(card.path, likely, None), "routine")] if likely and card else []


def likely_history(database: Path) -> Card | None:
    """The history that this one's file resembled at the start, if that still has no file of its own."""
    card = read_card(database)
    likely = catalog.card_with_id(card.likely) if card else None
    if card and likely:
        is_lost = likely.standing != "attached" or not os.path.exists(likely.path)
        return likely if is_lost or likely.earlier == card.seen.digest else None
    return None


def whereabouts(path: Path, database: Path) -> str | None:
    """For an open history: the real path of its file now, or None if another's file has taken its name."""
    real = os.path.realpath(path)
    owner, card = find(real).card, read_card(database)
    is_kept = owner is not None and owner.database == database
    if card is None or (is_kept and os.path.exists(real)):
        return real
    if card.standing == "attached" and not is_kept:
        return card.path if card.path != real else None
    with catalog.locked() as listed:
        survey, judge = _judge(listed, "")
        claim = judge.file_of(survey.complete(card))
    if claim and claim.is_move and (owner := find(claim.path).card) and owner.database == database:
        return claim.path
    return real if is_kept else None


def _give_name(listed: Catalog, card: Card, real: str) -> None:
    """A history that had the name keeps all by which to know its own file."""
    other = listed.card_at(real)
    if other is not None and other.id != card.id:
        from editor.file.ownership import past

        listed.put(past.completed(other)._replace(standing="displaced", news=""))
    listed.put(card._replace(path=real, standing="attached"))


def _unchanged_card(real: str) -> Card | None:
    card = catalog.entered_card(real)
    if card and card.is_complete and card.seen.stamp and card.seen.stamp == files.stamp(real):
        return None if card.origin and os.path.exists(card.origin) else card
    return None


def _judge(listed: Catalog, absent: str, sought: str = "") -> "tuple[Survey, Judge]":
    from editor.file.ownership.evidence import Judge
    from editor.file.ownership.survey import Survey

    survey = Survey(listed, absent, sought)
    return survey, Judge(survey)


def _settle(listed: Catalog, real: str, judging: "tuple[Survey, Judge]", *, adopt: bool) -> Owner:
    survey, judge = judging
    claim, own = judge.history_of(real), survey.card_at(real)
    if claim and not claim.is_move:
        card, seen = claim.card._replace(path=real), survey.file(real)
        if seen.digest != card.seen.digest != "" and not seen.is_same_file(card.seen):
            card = card._replace(earlier=card.seen.digest)
        listed.put(card)
        return Owner(card)
    if claim is None and own and not survey.file(real).stamp:
        # A copy of a deleted file takes its history only by being opened: this may be a `restore`.
        away = judge.file_of(own)
        if away is None or away.is_by_text_alone:
            return Owner(own)
    if claim and claim.is_by_text_alone and not adopt:
        return Owner(None, claim.card)
    likely = None if claim else judge.likely_history(real)
    moves, later = _linked_moves(survey, judge, real, claim)
    moved_ids = {each.card.id for each in moves}
    holders = filter(None, map(survey.card_at, {real, *(each.path for each in moves)}))
    displaced = [card for card in holders if card.id not in moved_ids]
    cards = [_moved(survey, each, moved_ids | later) for each in moves]
    for card in displaced:
        listed.put(card._replace(standing="displaced", news=""))
    for card in cards:
        listed.put(card)
    departed = next((card for card in cards if own and card.id == own.id), own)
    return Owner(cards[0] if claim else None, likely, departed)


def _linked_moves(
    survey: "Survey", judge: "Judge", real: str, claim: "Claim | None"
) -> "tuple[list[Claim], set[str]]":
    """The claim, and all that hang together with it: each is evidence for the others, so they move as one.

    A long chain is cut at claims that need no other. The ids of their histories come second.
    """
    later: set[str] = set()
    moves: dict[str, Claim] = {}
    taken: set[str] = set()
    own = survey.card_at(real)
    waiting = deque([claim, judge.file_of(own) if own else None])
    while waiting:
        each = waiting.popleft()
        if each and each.is_move and each.card.id not in moves and each.path not in taken:
            if len(moves) >= _MOVES_AT_ONCE and judge.stands_alone(each):
                later.add(each.card.id)
                continue
            moves[each.card.id] = each
            taken.add(each.path)
            own = survey.card_at(each.path)
            waiting += [judge.history_of(each.card.path), judge.file_of(own) if own else None]
    return list(moves.values()), later


def _moved(survey: "Survey", claim: "Claim", moved_ids: set[str]) -> Card:
    card, path, seen, own = claim.card, claim.path, survey.file(claim.path), survey.card_at(claim.path)
    name = visible(os.path.basename(path))
    if card.path == path:
        news = f"{name} holds an earlier text again, and has that text's history back."
    else:
        news = f"{name} was {_shown(card.path, path)}, and its history has followed it."
    if own and own.id not in moved_ids:
        news += f" The history that this name had is kept as {short_id(own.id)}; see `plait histories`."
    if seen.digest != card.seen.digest and seen.stamp:
        # The history has yet to take the edit in, so the card must not pass for current.
        stamp = seen.stamp._replace(size=card.seen.stamp.size if card.seen.stamp else 0, ctime_ns=0)
        seen = card.seen._replace(stamp=stamp, generation=seen.generation, device=seen.device)
    is_alone = claim.is_by_text_alone and len(moved_ids) == 1 and own is None and card.path != path
    origin = card.path if is_alone else "" if card.origin == path else card.origin
    return Card(card.database, path, seen, origin=origin, news=news, former_folder=os.path.dirname(card.path))


def _fresh_start(path: str, likely: Card | None, departed: Card | None) -> str:
    news = f"{visible(os.path.basename(path))} starts a history of its own."
    if departed and departed.path == path:
        if not likely or likely.id != departed.id:
            news += f" The one that this name had is kept as {short_id(departed.id)}."
    elif departed:
        news += f" The one that this name had has followed its text to {_shown(departed.path, path)}."
    if likely:
        is_namesake = likely.path == path
        news += (
            " It is not the file that had this name."
            if is_namesake
            else f" It looks like what {_shown(likely.path, path)} held."
        )
        whose = "that one's" if is_namesake else "that"
        news += f" To give it {whose} history, use Attach, or `plait attach FILE {short_id(likely.id)}`."
    return news


def _shown(path: str, beside: str) -> str:
    return visible(os.path.basename(path) if os.path.dirname(path) == os.path.dirname(beside) else path)
