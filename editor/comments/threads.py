"""The comments of one history.

A comment, each reply and whether it is resolved are facts of their own, so that two machines never
overwrite each other's. None is part of a version, so every fork has them all.
"""

import time
from collections import defaultdict
from functools import lru_cache, partial
from itertools import groupby
from typing import Any, NamedTuple

from editor.comments import TOPICS, Comment, Reply
from editor.comments.anchor import Anchor, Follower, Page, Placement
from editor.errors import BadRequest, require_str
from editor.history.versions import Versions
from editor.rope.text import Text
from editor.steps import Steps, in_thread, mapped
from editor.store.facts import new_key
from editor.text.lines import Position
from editor.text.visible import visible

_COMMENT, _REPLY, _RESOLVED = TOPICS
_PAGES_KEPT = 4
_LAST_TIME_S = 250_000_000_000


class Thread(NamedTuple):
    id: str
    opening: Reply
    replies: tuple[Reply, ...]
    resolved: bool
    anchor: Anchor


class Threads:
    """It keeps a few texts that it has read, so make one for each request."""

    def __init__(self, versions: Versions) -> None:
        self._versions, self._facts = versions, versions.store.facts
        self.page = lru_cache(_PAGES_KEPT)(lambda key: Page(versions.text(key)))
        self._origin = lru_cache(1)(lambda key: self.page(key) if key in versions.store.log else None)
        self._follower = lru_cache(_PAGES_KEPT)(Follower)

    def all(self) -> list[Thread]:
        """Those of one version together. A fact of another shape is passed over. O(comments)."""
        if not (comments := self._facts.values(_COMMENT)):
            return []
        replies = defaultdict(list)
        for key, value in self._facts.values(_REPLY).items():
            if (reply := _reply(value)) and type(value.get("to")) is type(value.get("turn")) is int:
                replies[f"{value['to']:014x}"].append((value["turn"], reply.time_s or 0, key, reply))
        resolved = self._facts.values(_RESOLVED)
        found = []
        for key, value in comments.items():
            place = value.get("anchor") if (opening := _reply(value)) else None
            if opening and isinstance(place, list) and [*map(type, place)] == [int] * len(Anchor._fields):
                answers = tuple(each[-1] for each in sorted(replies[key]))
                found.append(Thread(key, opening, answers, bool(resolved.get(key)), Anchor(*map(abs, place))))
        return sorted(found, key=lambda each: each.anchor)

    def has(self, comment_id: str) -> bool:
        require_str(comment_id, "a comment's id")
        return comment_id.isalnum() and comment_id.isascii() and bool(self._facts.get(_COMMENT, comment_id))

    def placed(self, text: Text) -> Steps[list[Comment]]:
        """In the text's order. With no comments, the text is not read."""
        if not (threads := self.all()):
            return []
        page = Page(text)
        found: list[Comment] = []
        for version, same in groupby(threads, key=lambda each: each.anchor.version):
            yield len(found) / len(threads)
            self._origin(version)  # read here, since the thread may not touch a rope
            placing = partial(list[Comment], map(partial(self.place, page=page), list(same)))
            found.extend((yield from mapped(in_thread(placing, 1), lambda _: len(found) / len(threads))))
        return in_order(found)

    def find(self, thread: Thread, page: Page, *, is_stranger: bool = False) -> tuple[Placement, str]:
        """Where its words are in a text, and what they are; or where they stood, and what they were."""
        if (origin := self._origin(thread.anchor.version)) is None:  # lost to damage, or still on its way
            return Placement(0, 0, True), ""
        start, stop, is_lost = origin.place_of(thread.anchor)
        found = self._follower(origin, page).follow(start, stop, is_stranger=is_stranger)
        if is_lost or found.is_adrift:
            return Placement(found.start, found.start, True), origin.text[start:stop]
        return found, page.text[found.start : found.stop]

    def place(self, thread: Thread, page: Page, *, is_stranger: bool = False) -> Comment:
        (start, stop, is_adrift), quote = self.find(thread, page, is_stranger=is_stranger)
        ends = page.position(start), page.position(stop)
        return Comment(thread.id, *thread.opening, thread.resolved, thread.replies, quote, *ends, is_adrift)

    def add(self, version: int, start: Position, end: Position, text: str) -> str:
        """By the present author."""
        words = self._versions.text(version)
        for line, column in start, end:
            if not 0 <= column <= len(words.line(line)):
                raise BadRequest(f"there is no column {column} in line {line + 1}")
        if tuple(start) > tuple(end):
            raise BadRequest(f"a comment cannot end at {end}, before its start at {start}")
        page = self.page(version)
        return self.put(page.anchor(version, page.offset(start), page.offset(end)), self._said(text))

    def put(self, anchor: Anchor, opening: Reply) -> str:
        self._facts.put(_COMMENT, key := new_key(), {**opening._asdict(), "anchor": anchor})
        return key

    def reply(self, comment_id: str, reply: Reply | str) -> None:
        """It follows every reply that is known here, whatever the clocks say."""
        self._require(comment_id)
        number = int(comment_id, 16)
        others = self._facts.values(_REPLY).values()
        turn = sum(isinstance(each, dict) and each.get("to") == number for each in others)
        said = reply if isinstance(reply, Reply) else self._said(reply)
        self._facts.put(_REPLY, new_key(), {**said._asdict(), "to": number, "turn": turn})

    def resolve(self, comment_id: str, resolved: bool) -> None:
        self._require(comment_id)
        self._facts.put(_RESOLVED, comment_id, bool(resolved))

    def was_ever_resolved(self, comment_id: str) -> bool:
        return self._facts.get(_RESOLVED, comment_id) is not None

    def _require(self, comment_id: str) -> None:
        if not self.has(comment_id):
            raise BadRequest(f"there is no comment '{visible(comment_id)}'")

    def _said(self, text: str) -> Reply:
        require_str(text, "a comment")
        if not text.strip():
            raise BadRequest("a comment needs some words")
        return Reply(self._versions.author, text.strip(), time.time())


def in_order(comments: list[Comment]) -> list[Comment]:
    return sorted(comments, key=lambda each: (each.start, each.end, each.time_s or 0, each.id))


def _reply(value: Any) -> Reply | None:
    match value:
        case {"author": str(author), "text": str(text), "time_s": time_s}:
            is_time = isinstance(time_s, int | float) and 0 <= time_s < _LAST_TIME_S
            return Reply(author, text, time_s if is_time else None)
    return None
