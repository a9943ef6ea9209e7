"""Spelling: Hunspell's dictionaries, the writer's own words, and the names that a text uses often."""

from typing import NamedTuple

__all__ = ["Misspelling", "checker", "languages", "speller"]


class Misspelling(NamedTuple):
    """A word that no dictionary or list knows. Its line and columns count from 0."""

    file: str
    """A chapter's path within its book, or a document's name."""
    line: int
    column: int
    stop_column: int
    word: str
    """As it reads, without any markup that stands within it."""
    suggestions: list[str]
    """The likeliest first."""
