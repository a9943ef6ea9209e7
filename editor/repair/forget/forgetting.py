"""The fact by which another machine can find a forgotten string in its own history, without being told it."""

import hashlib
import os
import re
from collections.abc import Iterator
from itertools import accumulate, chain, compress, count
from operator import sub

from editor.exchange.moves import FORGETTING
from editor.repair.check.audit import Audit
from editor.store.cache import Cache
from editor.store.facts import Fact, Facts, new_key
from editor.store.records import part_length
from editor.store.sync_notes import SENT_NOTES
from editor.store.validation import is_number, require

_TEXTS_REMEMBERED = 1 << 15
_SUM_MODULUS = 251
"""A sum of code points picks out the few places that are worth hashing, and gives away one byte."""


def text_to_erase(unwanted: str | Fact, audit: Audit) -> str:
    """A history that lacks a forgotten string may have its beginnings, so it is rewritten all the same."""
    return unwanted if isinstance(unwanted, str) else _string_of(unwanted, audit) or os.urandom(16).hex()


def record_forgetting(unwanted: str | Fact, audit: Audit, facts: Facts) -> bool:
    """Give the rewritten history its fact. One that was never synced needs none, and False is returned."""
    is_synced = not audit.inventory.notes.keys().isdisjoint(SENT_NOTES.values())
    if isinstance(unwanted, Fact):
        facts.add([unwanted])
    elif is_synced:
        facts.put(FORGETTING, new_key(), _forgetting_of(unwanted, len(facts.current(FORGETTING))))
    return is_synced


def _forgetting_of(text: str, number: int) -> dict[str, object]:
    """The fact's value. It holds no string, so that no later forgetting can alter it."""
    text, salt = _with_plain_line_ends(text), int.from_bytes(os.urandom(16))
    return {
        "number": number,
        "chars": len(text),
        "sum": sum(map(ord, text)) % _SUM_MODULUS,
        "salt": salt,
        "digest": _digest(text, salt),
    }


def require_forgetting(fact: Fact) -> Fact:
    value = fact.value if fact.topic == FORGETTING and isinstance(fact.value, dict) else {}
    require(
        all(is_number(value.get(field)) for field in ("number", "chars", "sum")), "a forgetting is malformed"
    )
    require(
        value["chars"] and type(value["salt"]) is int is type(value["digest"]), "a forgetting is malformed"
    )
    return fact


def _string_of(fact: Fact, audit: Audit) -> str | None:
    """The forgotten string, if this history holds it anywhere. O(the log)."""
    chars, salt, digest = fact.value["chars"], fact.value["salt"], fact.value["digest"]
    seen: Cache[int, bool] = Cache(_TEXTS_REMEMBERED)
    for text in map(_with_plain_line_ends, _texts(audit, 2 * chars)):
        if seen.get(hash(text)):
            continue
        seen.put(hash(text), True)
        sums = list(accumulate(map(ord, text), initial=0))
        remainders = map(_SUM_MODULUS.__rmod__, map(sub, sums[chars:], sums))
        for start in compress(count(), map(fact.value["sum"].__eq__, remainders)):
            if _digest(text[start : start + chars], salt) == digest:
                return text[start : start + chars]
    return None


def _texts(audit: Audit, reach_chars: int) -> Iterator[str]:
    """Labels, facts and notes; then what each version changed, with as much as a string could span."""
    inventory, replay = audit.inventory, audit.replay
    yield from chain(inventory.forks, inventory.names)
    for fact in inventory.facts.values():
        yield from _strings_in([fact.key, fact.value])
    for version in replay.sound.versions():
        yield from (version.author, *version.note.values())
        shift, piece_count = 0, replay.piece_count(version.key)
        for start, stop, parts in version.changes:
            first = start + shift
            last = first + sum(map(part_length, parts))
            shift = last - stop
            before = after = ""
            for index in reversed(range(first)):
                before = replay.pieces(version.key, index, index + 1)[0].text + before
                if len(before) >= reach_chars:
                    break
            for index in range(last, piece_count):
                after += replay.pieces(version.key, index, index + 1)[0].text
                if len(after) >= reach_chars:
                    break
            own = "".join(piece.text for piece in replay.pieces(version.key, first, last))
            whole = before[-reach_chars:] + own + after[:reach_chars]
            step_chars = max(1 << 16, reach_chars)
            yield from (whole[at : at + step_chars + reach_chars] for at in range(0, len(whole), step_chars))


def _strings_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _strings_in(each)


def _with_plain_line_ends(text: str) -> str:
    return re.sub(r"\r\n?", "\n", text)


def _digest(text: str, salt: int) -> int:
    return int.from_bytes(hashlib.sha256(f"{salt} {text}".encode("utf-8", "surrogatepass")).digest()[:16])
