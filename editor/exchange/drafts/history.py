"""What sending and receiving ask of a history. A book answers for all its chapters, and a file for itself."""

from pathlib import Path
from typing import Any, NamedTuple

from editor.buffer.forks import Forks
from editor.comments import Comment
from editor.comments.threads import Threads
from editor.errors import BadRequest
from editor.history.rewrite import rewrite
from editor.markup.markup import Markup
from editor.steps import finish
from editor.store.records import id_of
from editor.text.encodings import Encoding

RECEIVED = "received"
"""The kind of a version that came from a returned file."""
SENT = "sent "
"""Opens the name of a version that was sent."""
VERSION_MARK, TRACKED_MARK, FILES_MARK = "plait-version", "plait-tracked", "plait-files"


class DraftFile(NamedTuple):
    """One file of a draft."""

    file: str
    """Its path within a book, or "" for a lone file."""
    version: str
    text: str
    markup: Markup[Any]
    encoding: Encoding


def source_in(forks: Forks, key: int, file: str = "") -> DraftFile:
    versions = forks.versions
    return DraftFile(file, id_of(key), versions.text(key).text(), versions.markup, versions[key].encoding)


def add_received(forks: Forks, parent: int, text: str, author: str, fork_id: int) -> int:
    versions = forks.versions
    base = versions.text(parent)
    change = rewrite(base, 0, base.piece_count, text, versions.identities)
    return versions.add((parent,), RECEIVED, fork_id, versions[parent].encoding, change, author=author)


class DraftHistory:
    """For a lone file."""

    def __init__(self, forks: Forks, path: Path | None) -> None:
        self.forks, self.path = forks, path

    def files(self, key: int) -> list[tuple[str, str]]:
        """The `file` and `version` of each of its sources."""
        return [("", id_of(key))]

    def sources(self, key: int) -> list[DraftFile]:
        return [source_in(self.forks, key)]

    def add(self, parent: int, texts: list[str], author: str, fork_id: int) -> int:
        """Record a version in which the parent's files have these texts. No fork moves."""
        return add_received(self.forks, parent, texts[0], author, fork_id)

    def comments(self, key: int) -> list[Comment]:
        return finish(self.threads(key, "").placed(self.forks.versions.text(key)))

    def threads(self, key: int, file: str) -> Threads:
        """The comments that one of its files keeps. Use them before asking for others."""
        return Threads(self.forks.versions)

    def threads_with(self, comment_id: str) -> Threads:
        return Threads(self.forks.versions)

    def require_free(self, name: str) -> None:
        self.forks.require_free(name)

    def own_files(self) -> list[Path]:
        """Those that a draft must never be written over."""
        return [self.path] if self.path else []

    @staticmethod
    def fit_label(wanted: str) -> str:
        words = "".join(each if each.isprintable() and each != "~" else " " for each in wanted).split()
        return " ".join(words)[:80].strip() or RECEIVED

    def label_like(self, wanted: str) -> str:
        """A free name that is as near to this one as a name may be."""
        stem = self.fit_label(wanted)
        for number in range(1, 100_000):
            name = stem if number == 1 else f"{stem}-{number}"
            try:
                self.require_free(name)
            except BadRequest:
                continue
            return name
        raise BadRequest(f"too many names begin '{stem}'")
