"""Finding paths by a few of their letters."""

import re
import unicodedata
from collections.abc import Sequence


def folded(text: str) -> str:
    """`text` without case or Latin, Greek and Cyrillic accents, for `ranked` to search."""
    if text.isascii():
        return text.lower()
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))


def ranked(typed: str, folded_paths: Sequence[str]) -> list[int]:
    """The indexes of the paths that hold the letters of each typed word in order, best first. O(letters).

    A word counts for more in one piece than scattered, and in the file's name than in its folders; and
    `c1` suits chapter 1 better than chapter 13. Equally good paths keep their order.
    """
    faults: dict[int, int] = dict.fromkeys(range(len(folded_paths)), 0)
    for word in folded(typed).split():
        # Possessive, so that a path that fails is read only once.
        scattered = re.compile("".join(f"[^{letter}]*+({letter})" for letter in map(re.escape, word)))
        numbers = "".join(rf"(?=.*(?<!\d)0*{digits}(?!\d))" for digits in re.findall(r"\d+", word))
        has_numbers = re.compile(numbers).match
        faults = {
            index: fault
            + 2 * _fault(word, folded_paths[index], scattered)
            + (not has_numbers(folded_paths[index]))
            for index, fault in faults.items()
            if scattered.match(folded_paths[index])
        }
    return sorted(faults, key=faults.__getitem__)


def _fault(word: str, path: str, scattered: re.Pattern[str]) -> int:
    name = path.rstrip("/").rpartition("/")[2]
    ways = (word in (path, name, name.rpartition(".")[0]), name.startswith(word), word in name, word in path)
    if any(ways):
        return ways.index(True)
    in_name = scattered.match(name)
    found = in_name or scattered.match(path)
    assert found
    gaps = sum(found.start(letter + 1) > found.end(letter) for letter in range(1, len(word)))
    return len(ways) + gaps + (0 if in_name else 2)
