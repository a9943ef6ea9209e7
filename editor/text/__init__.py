"""Text as people have it: encodings, line ends, graphemes, words and paragraphs."""

__all__ = [
    "breaks",
    "cells",
    "clock",
    "encodings",
    "fuzzy",
    "graphemes",
    "lines",
    "manuscript",
    "paragraphs",
    "plurals",
    "times",
    "visible",
    "words",
]
