"""What is left to choose where two sides cannot be merged."""

from enum import StrEnum
from typing import NamedTuple

# Opens each paragraph of a virtual base on which its parents conflict. Unicode reserves it for such uses.
DISPUTED = "\ufdd0"


class Reason(StrEnum):
    """Why there is a conflict. Each value is fit to show."""

    BOTH_CHANGED = "both changed this"
    BOTH_ADDED = "both added something here"
    DELETED_AND_CHANGED = "one deleted this and the other changed it"
    PLACED_APART = "each put this in a different place"
    MOVED_AND_CHANGED = "one moved words here that the other changed, moved or deleted"
    MOVED_INTO_CONFLICT = "one moved these words to the place of another conflict"
    ADDED_AND_REORDERED = "one added this where the other changed the order"
    ADDED_AND_INDENTED = "one added this where the other changed the indentation"


class DisputedSentences(NamedTuple):
    """Sentences that a choice decides, just as each version has them. Any may be empty."""

    base: str
    mine: str
    theirs: str


class Disagreement(NamedTuple):
    """Whole paragraphs with their clashes settled in each way. All hold both sides' other changes."""

    reason: Reason
    clashes: tuple[DisputedSentences, ...]
    neither: str
    """With the base's sentences."""
    mine: str
    theirs: str
    both: str
    in_lines: tuple[str, str]
    """Mine and theirs again, with every line that holds a clash broken where that side broke it."""

    @property
    def is_whole(self) -> bool:
        """Whether there is nothing but the clash."""
        return [clash[1:] for clash in self.clashes] == [(self.mine.strip("\r\n"), self.theirs.strip("\r\n"))]

    @classmethod
    def over_all(cls, reason: Reason, base: str, mine: str, theirs: str) -> "Disagreement":
        """The paragraphs clash as a whole."""
        base = base.replace(DISPUTED, "")
        clash = DisputedSentences(*(text.strip("\r\n") for text in (base, mine, theirs)))
        return cls(reason, (clash,), base, mine, theirs, mine + theirs, (mine, theirs))
