"""Numbers and ranges as they are typed on the command line."""

import re
from argparse import ArgumentTypeError


def count(word: str) -> int:
    return _number(word, 0)


def positive(word: str) -> int:
    return _number(word, 1)


def paragraph_range(word: str) -> tuple[int, int]:
    """`A-B` or `A`, from 1 and with both ends, as a half-open range from 0."""
    match = re.fullmatch(r"\s*([0-9]{1,15})\s*(?:[-–]\s*([0-9]{1,15})\s*)?", word)
    if match is None or not 1 <= int(match[1]) <= int(match[2] or match[1]):
        raise ArgumentTypeError(f"'{word}' is not a range: give 4 or 4-6, counting from 1, the lower first")
    return int(match[1]) - 1, int(match[2] or match[1])


def _number(word: str, least: int) -> int:
    if not re.fullmatch(r"\s*[0-9]{1,15}\s*", word) or int(word) < least:
        raise ArgumentTypeError(f"'{word}' is not a whole number from {least} up")
    return int(word)
