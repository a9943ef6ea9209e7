"""Comments on their way between a history and a .docx."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import groupby

from editor import comments as kept
from editor.diff.tokens import plain_words
from editor.exchange.drafts import DraftComment, DraftReply
from editor.exchange.drafts.history import DraftFile, DraftHistory
from editor.exchange.word.reader import UNKNOWN_AUTHOR, author_name
from editor.store.records import key_of
from editor.text.lines import split_lines

_ZONE_STEP_MINUTES, _MOST_ZONE_MINUTES = 15, 14 * 60


def outgoing(history: DraftHistory, key: int, sources: Sequence[DraftFile]) -> list[DraftComment]:
    """All but those that are resolved and have lost their words, and those of files that are not sent."""
    texts = {source.file: source.text for source in sources}
    line_starts: dict[str, list[int]] = {}
    found = []
    for each in history.comments(key):
        if each.file in texts and not (each.resolved and each.is_adrift):
            if (starts := line_starts.get(each.file)) is None:
                starts = line_starts[each.file] = [0]
                for line, end in zip(*split_lines(texts[each.file]), strict=True):
                    starts.append(starts[-1] + len(line + end))
            start, stop = (starts[line] + column for line, column in (each.start, each.end))
            opening, *replies = (DraftReply(_name(say), say.text, _stamp(say)) for say in each.thread)
            found.append(DraftComment(*opening, each.resolved, tuple(replies), start, stop, file=each.file))
    return found


def take_in(history: DraftHistory, base: int, head: int, arrivals: Sequence[DraftComment]) -> None:
    """Keep what is new. A comment that went out, or came before, only gains its new replies."""
    if not arrivals:
        return
    anchors, quotes = [], []
    for file, of_file in groupby(arrivals, key=lambda each: each.file):
        threads = history.threads(base, file)
        for arrival in of_file:
            page = threads.page(version := key_of(arrival.version))
            anchors.append(page.anchor(version, arrival.start, arrival.stop))
            quotes.append(page.text[arrival.start : arrival.stop])
    waiting = [each for key in dict.fromkeys((base, head)) for each in history.comments(key)]
    known = _recognised(arrivals, quotes, waiting)
    answers = {(*_words(reply), _stamp(reply)[:16]) for each in waiting for reply in each.replies}
    for at, arrival in enumerate(arrivals):
        if old := known.get(at):
            keeper, comment_id = history.threads_with(old.id), old.id
        elif (*_words(arrival), arrival.time[:16]) in answers and not arrival.replies:
            continue  # a program without threads has made one of our replies a comment
        else:
            keeper = history.threads(base, arrival.file)
            comment_id = keeper.put(anchors[at], _kept(arrival))
        said = [_words(reply) for reply in (old.replies if old else ())]
        for reply in arrival.replies:
            if _words(reply) in said:
                said.remove(_words(reply))
            else:
                keeper.reply(comment_id, _kept(reply))
        if arrival.resolved and not keeper.was_ever_resolved(comment_id):
            keeper.resolve(comment_id, True)


def _recognised(
    arrivals: Sequence[DraftComment], quotes: Sequence[str], waiting: Sequence[kept.Comment]
) -> dict[int, kept.Comment]:
    """By author and text, and then by the words commented on, or else by the minute.

    Editors say "Cut?" many times, and a doubled comment is a smaller fault than a lost one.
    """
    by_words: dict[tuple[str, str], list[kept.Comment]] = {}
    for each in waiting:
        by_words.setdefault(_words(each), []).append(each)
    known: dict[int, kept.Comment] = {}
    taken: set[str] = set()
    for by_quote in True, False:
        for at, arrival in enumerate(arrivals):
            for each in () if at in known else by_words.get(_words(arrival), ()):
                apart = _minutes_apart(each, arrival)
                is_zone = not apart or (apart % _ZONE_STEP_MINUTES == 0 and apart <= _MOST_ZONE_MINUTES)
                is_quoted = plain_words(each.quote) == plain_words(quotes[at])
                if each.id not in taken and (is_quoted and is_zone if by_quote else apart == 0):
                    known[at] = each
                    taken.add(each.id)
                    break
    return known


def _name(said: DraftComment | DraftReply | kept.Comment | kept.Reply) -> str:
    return author_name(said.author) or UNKNOWN_AUTHOR


def _words(said: DraftComment | DraftReply | kept.Comment | kept.Reply) -> tuple[str, str]:
    return _name(said), "".join(filter(str.isprintable, "".join(said.text.split())))


def _stamp(said: kept.Comment | kept.Reply) -> str:
    return "" if said.time_s is None else f"{datetime.fromtimestamp(said.time_s, UTC):%Y-%m-%dT%H:%M:%SZ}"


def _kept(said: DraftComment | DraftReply) -> kept.Reply:
    time_s = None
    with suppress(ValueError):
        time_s = datetime.fromisoformat(said.time[:19]).replace(tzinfo=UTC).timestamp()
    return kept.Reply(said.author, said.text, time_s)


def _minutes_apart(old: kept.Comment, arrival: DraftComment) -> int | None:
    """None if either has no time."""
    time_s = _kept(arrival).time_s
    return None if time_s is None or old.time_s is None else abs(int(time_s // 60 - old.time_s // 60))
