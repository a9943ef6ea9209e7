"""Made-up prose of any size: lower-case paragraphs of 20 to 140 words, wrapped at 72 columns."""

import random
import textwrap
from pathlib import Path

OPENING = "opening words"
_WORDS = (  # noqa: SIM905
    "the of and a to in that it was she he with for as had at by not but from they harbour lantern morning "
    "letter window winter silence remembered crossed quietly against another through nothing café keeper’s"
).split()
_DISTINCT_PARAGRAPHS = 3000


def write_prose(path: Path, size_bytes: int) -> int:
    """Returns the number of lines."""
    rng = random.Random(size_bytes)
    paragraphs = [
        textwrap.fill(" ".join(rng.choices(_WORDS, k=rng.randint(20, 140))) + ".", 72).encode() + b"\n\n"
        for _ in range(_DISTINCT_PARAGRAPHS)
    ]
    lines = 2
    with path.open("wb") as file:
        file.write(f"{OPENING}\n\n".encode())
        while file.tell() < size_bytes:
            file.write(paragraph := rng.choice(paragraphs))
            lines += paragraph.count(b"\n")
    return lines
