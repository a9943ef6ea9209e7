"""Matching, comparing and merging prose: pure functions on strings and lists.

Import each from its own module, so that typing, which needs `matching` alone, loads no more.
"""

__all__ = [
    "alignment",
    "compare",
    "matching",
    "merge",
    "moves",
    "sentences",
    "stand_in",
    "tokens",
    "unified",
    "word_diff",
    "wording",
]
