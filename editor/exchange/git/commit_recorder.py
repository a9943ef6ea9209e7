"""Commits as versions, with paragraphs matched from each to the next."""

import time
from collections.abc import Sequence
from functools import partial

from editor.diff.matching import match_paragraphs
from editor.disk.files import MAX_BYTES
from editor.errors import CannotOpen
from editor.exchange.git.conversion import Conversion
from editor.exchange.git.repository import Commit, Objects
from editor.file.tracked_file import encoding_after_edit
from editor.history.rewrite import Rewrite, changes_between
from editor.history.versions import Versions
from editor.reconcile.ancestry import find_parting
from editor.rope.pieces import Piece
from editor.store.records import Version, key_of
from editor.text import encodings
from editor.text.encodings import Encoding

MAX_SUBJECT_CHARS = 200


def is_imported(version: Version) -> bool:
    return "commit" in version.note


def bytes_of(versions: Versions, key: int) -> bytes:
    return b"".join(encodings.encode(versions.text(key).chunks(), versions[key].encoding))


def contains(versions: Versions, key: int, ancestor: int) -> bool:
    """Whether all of `ancestor` is in the past of `key`. O(versions since the two parted)."""
    return find_parting(versions, [key], [ancestor]).bases == [ancestor]


def kin_between(pieces: Sequence[Piece], others: Sequence[Piece]) -> list[tuple[int, int]]:
    """(id, other id) wherever two texts hold the same paragraph under different ids."""
    matching = match_paragraphs([piece.text for piece in others], [piece.text for piece in pieces])
    pairs = [*((new, old) for new, old in enumerate(matching.same) if old is not None), *matching.kin]
    shared = {piece.id for piece in pieces} & {piece.id for piece in others}
    return [(pieces[new].id, others[old].id) for new, old in pairs if others[old].id not in shared]


class CommitRecorder:
    """Give it commits, parents first. One that leaves the file alone stands for its parent's version."""

    def __init__(
        self,
        versions: Versions,
        objects: Objects,
        conversion: Conversion,
        encoding: Encoding,
        line_end: str | None,
    ) -> None:
        """The encoding and the line end are those of the file as it is now."""
        self._versions, self._objects, self._usual_encoding = versions, objects, encoding
        self._checked_out = partial(conversion.checked_out, objects, encoding=encoding, line_end=line_end)
        self.keys: dict[str, int] = {}
        """Commit -> the version that it stands for."""
        self.added_count = 0
        self._blobs: dict[int, str] = {}
        self._earlier: dict[str, list[Version]] = {}
        for version in versions.store.log.newest_first():
            if is_imported(version):
                self._earlier.setdefault(version.note["commit"], []).append(version._replace(changes=()))

    def know(self, commit: Commit, blob: str, key: int) -> None:
        """In place of `record`, for a commit whose version is known."""
        self.keys[commit.id], self._blobs[key] = key, blob

    def record(self, commit: Commit, blob: str | None, fork_id: int) -> None:
        parents = self._parents(commit, blob)
        key = None
        if blob and not (len(parents) == 1 and self._blobs[parents[0]] == blob):
            key = self._recognise(commit, blob, parents) or self._add(commit, blob, parents, fork_id)
        if blob and key:
            self.keys[commit.id], self._blobs[key] = key, blob
        elif parents:
            self.keys[commit.id] = parents[0]

    def _parents(self, commit: Commit, blob: str | None) -> list[int]:
        """Without those that add nothing: most merges in a repository do not concern this file."""
        keys = list(dict.fromkeys(self.keys[parent] for parent in commit.parents if parent in self.keys))
        needed = [
            key
            for key in keys
            if not any(contains(self._versions, other, key) for other in keys if other != key)
        ]
        if not needed or blob is None or (len(needed) == 1 and self._blobs[needed[0]] == blob):
            return needed
        return list(dict.fromkeys([keys[0], *needed]))

    def _recognise(self, commit: Commit, blob: str, parents: list[int]) -> int | None:
        for version in self._earlier.get(commit.id, ()):
            # Once a shallow clone is deepened, its commits are recorded again on top of their past.
            if not parents or version.parents[-1:] == (parents[-1],):
                return version.key
        if commit.exported_from and (key := key_of(commit.exported_from)) in self._versions.store.log:
            texts = self._objects.read(blob), self._checked_out(blob)
            return key if bytes_of(self._versions, key) in texts else None
        return None

    def _add(self, commit: Commit, blob: str, parents: list[int], fork_id: int) -> int | None:
        """None if the file was not text in that commit."""
        data = self._checked_out(blob)
        if len(data) > MAX_BYTES:
            return None
        try:
            encoding = encoding_after_edit(data, self._usual_encoding)
            change = self._versions.rewrite_from_file(parents[0] if parents else None, data, encoding)
        except CannotOpen:
            return None
        if len(parents) > 1:
            change = self._with_identities_of(parents, change)
        note = {"commit": commit.id, "subject": commit.subject[:MAX_SUBJECT_CHARS]}
        time_us = min(max(commit.time_s, 0) * 10**6, time.time_ns() // 1000)
        kind, links, rest = "merge" if len(parents) > 1 else "git", tuple(parents[:2]), parents[2:]
        while True:  # a version has at most two parents, so an octopus merge is a chain of them
            key = self._versions.add(
                links, kind, fork_id, encoding, change, note=note, time_us=time_us, author=commit.author
            )
            self.added_count += 1
            if not rest:
                return key
            links, change = (key, rest.pop(0)), Rewrite([], [])

    def _with_identities_of(self, parents: list[int], change: Rewrite) -> Rewrite:
        """The same text, in which paragraphs that came from the other parents keep the ids they had there."""
        first = list(self._versions.text(parents[0]).pieces())
        pieces = list(self._versions.preview(parents[0], change, None).pieces())
        first_ids, kin = {piece.id for piece in first}, change.kin
        for parent in parents[1:]:
            others = list(self._versions.text(parent).pieces())
            pieces, renamed = _adopt_ids(pieces, others, first, first_ids)
            kin = [(renamed.get(new, new), old) for new, old in kin] + kin_between(pieces, others)
            first_ids |= set(renamed.values())
        return Rewrite(changes_between(first, pieces, 0), [pair for pair in kin if pair[0] != pair[1]])


def _adopt_ids(
    pieces: list[Piece], others: list[Piece], first: list[Piece], settled_ids: set[int]
) -> tuple[list[Piece], dict[int, int]]:
    """A piece takes its match's id if it has no past of its own, or is a copy of the match alone."""
    same = match_paragraphs([piece.text for piece in others], [piece.text for piece in pieces]).same
    present, first_texts = {piece.id for piece in pieces}, {piece.text for piece in first}
    renamed = {
        piece.id: others[index].id
        for piece, index in zip(pieces, same, strict=True)
        if index is not None
        and others[index].id not in present
        and (
            piece.id not in settled_ids
            or (piece.text == others[index].text and piece.text not in first_texts)
        )
    }
    return [piece._replace(id=renamed.get(piece.id, piece.id)) for piece in pieces], renamed
