"""Comments: kept as facts of a history, and found again by their words in any version."""

from typing import NamedTuple

from editor.text.lines import Position

__all__ = ["TOPICS", "Comment", "Reply", "anchor", "threads"]

TOPICS = "comment", "reply", "resolved"
"""Those of the facts that hold them."""


class Reply(NamedTuple):
    author: str
    text: str
    time_s: float | None


class Comment(NamedTuple):
    """A comment, placed in the version that it was asked for."""

    id: str
    author: str
    text: str
    time_s: float | None
    resolved: bool
    replies: tuple[Reply, ...]
    quote: str
    """Its words as they are there; or if they are gone, as they were."""
    start: Position
    end: Position
    is_adrift: bool
    """Whether its words are gone. `start` and `end` are then both where they stood."""
    file: str = ""
    """In a book, its chapter."""

    @property
    def thread(self) -> list[Reply]:
        """The comment itself, and then its replies."""
        return [Reply(self.author, self.text, self.time_s), *self.replies]
