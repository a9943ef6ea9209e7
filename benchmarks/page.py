"""A docs page, whose measured tables each stand between the lines `<!-- name -->` and `<!-- end -->`."""

import re
from collections.abc import Mapping
from pathlib import Path

_MARK = re.compile(r"^<!-- ([\w ]+) -->$", re.MULTILINE)


def write_tables(page: Path, tables: Mapping[str, str]) -> None:
    """Replace the named tables and nothing else. If one's marks are wrong, exit and leave the page alone."""
    text = page.read_text(encoding="utf-8")
    for name, table in tables.items():
        marks = list(_MARK.finditer(text))
        names = [mark[1] for mark in marks]
        if names.count(name) != 1 or names[names.index(name) + 1 :][:1] != ["end"]:
            raise SystemExit(
                f"{page} was not written: it needs one line <!-- {name} -->, "
                "with <!-- end --> as the next mark"
            )
        opening, closing = marks[names.index(name) :][:2]
        text = f"{text[: opening.end()]}\n{table}\n{text[closing.start() :]}"
    page.write_text(text, encoding="utf-8")
