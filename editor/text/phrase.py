"""Finding some words in a paragraph."""

import re

from editor.errors import BadRequest


def pattern_for(words: str) -> re.Pattern[str]:
    """Finds the words in any case, however they are spaced or wrapped."""
    if not words.strip():
        raise BadRequest("give some words to search for")
    return re.compile(r"\s+".join(map(re.escape, words.split())), re.IGNORECASE)
