"""Whether what a remote holds under a name is this document at all. Uniting two cannot be undone."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from editor.errors import BadRequest
from editor.rope.pieces import Piece
from editor.store.blocks import Block
from editor.store.packing import chunk_data, unpack
from editor.sync.level import Link
from editor.sync.replica import Replica
from editor.sync.segment import ROOT, Share
from editor.text.visible import visible

_PHRASE_WORDS = 3
_LEAST_SHARE = 0.2


def require_kin(replica: Replica, shares: list[Share], link: Link) -> None:
    """They must have a version in common, or a fifth of the phrases of the smaller. O(both), once."""
    counts = replica.forks.versions.store.log.block_counts()
    if any(number in counts for share in shares if share.member == ROOT for number in share.blocks):
        return
    ours = {phrase for text in replica.texts() for phrase in _phrases(text)}
    theirs = {
        phrase
        for share in shares
        if share.member != ROOT or replica.kind == "file"
        for text in texts_in(share)
        for phrase in _phrases(text)
    }
    if len(ours & theirs) < _LEAST_SHARE * min(len(ours), len(theirs)):
        raise BadRequest(
            f"the remote holds another {replica.kind} called {visible(link.name)}, with a different text; "
            "nothing was synced. Give this one another name there with --name"
        )


def likeness(text: str, others: Iterable[str]) -> float:
    """How much of the text is in the others, from 0 to 1. It is 0 for a chance overlap."""
    ours, theirs = set(_phrases(text)), {phrase for other in others for phrase in _phrases(other)}
    share = len(ours & theirs) / max(1, len(ours))
    return share if share >= _LEAST_SHARE else 0


def _phrases(text: str) -> Iterator[int]:
    for paragraph in text.replace("\r\n", "\n").split("\n\n"):
        words = paragraph.split()
        starts = range(max(1, len(words) - _PHRASE_WORDS + 1)) if words else ()
        yield from (hash(tuple(words[start : start + _PHRASE_WORDS])) for start in starts)


def texts_in(share: Share) -> Iterator[str]:
    for packed in share.chunks.values():
        with suppress(ValueError):
            yield chunk_data(unpack(packed)).decode("utf-8", "replace")
    for number, (_, packed) in share.blocks.items():
        with suppress(ValueError):
            versions = Block(number, unpack(packed)).versions()
            yield from {
                part.text for each in versions for part in each.own_parts() if isinstance(part, Piece)
            }
