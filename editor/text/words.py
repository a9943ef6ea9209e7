"""Where words begin and end within one line, for moving, selecting and deleting by word."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from unicodedata import category

from editor.text.breaks import HAN, HIRAGANA, KATAKANA, UNSPACED_LETTERS, UNSPACED_SIGNS
from editor.text.graphemes import cluster_start, next_boundary

# One step never crosses more than this, so that a line without spaces stays quick.
LONGEST_STEP = 2000
_APOSTROPHES = "'’"
_INDENT = re.compile(r"[ \t]*")
_ASCII_WORD = re.compile(r"[0-9A-Za-z]\S*")


@cache
def _word() -> re.Pattern[str]:
    return re.compile(
        rf"[{UNSPACED_LETTERS}]|[^\W_][^\s\u200b\u2012-\u2015{UNSPACED_LETTERS}{UNSPACED_SIGNS}]*"
    )


def words_in(text: str) -> list[str]:
    """Each word from its first letter or digit. Dashes part words; a Chinese or Japanese letter is one."""
    return (_ASCII_WORD if text.isascii() else _word()).findall(text.replace("--", " "))


def count_words(text: str) -> int:
    return len(words_in(text))


def _in_word(line: str, column: int) -> bool:
    character = line[column]
    if character in _APOSTROPHES:
        return line[column - 1 : column].isalnum() and line[column + 1 : column + 2].isalnum()
    return (
        character.isalnum()
        or character == "_"
        or (category(character)[0] == "M" and _on_letter(line, column))
    )


def _on_letter(line: str, column: int) -> bool:
    return line[cluster_start(line, column)].isalnum()


def _kind(line: str, column: int) -> str:
    """With no spaces to go by, a run of one kana is a word, and so is each Chinese character."""
    if line[column] >= "\u3005" and (script := _script().match(line, cluster_start(line, column))):
        return script.lastgroup or f"character {script.start()}"
    return "space" if line[column].isspace() else "word" if _in_word(line, column) else "sign"


@cache
def _script() -> re.Pattern[str]:
    return re.compile(f"[{HAN}]|(?P<hiragana>[{HIRAGANA}])|(?P<katakana>[{KATAKANA}])")


def _run_stop(line: str, column: int, kind: str) -> int:
    limit = min(len(line), column + LONGEST_STEP)
    while column < limit and _kind(line, column) == kind:
        column = next_boundary(line, column)
    return column


def _run_start(line: str, column: int, kind: str) -> int:
    limit = max(0, column - LONGEST_STEP)
    while column > limit and _kind(line, column - 1) == kind:
        column -= 1
    return cluster_start(line, column)


def next_word_end(line: str, column: int) -> int:
    """Past any spaces, then past one word or one run of punctuation."""
    column = _run_stop(line, column, "space")
    return _run_stop(line, column, _kind(line, column)) if column < len(line) else column


def previous_word_start(line: str, column: int) -> int:
    """Back over any spaces, then over one word or one run of punctuation."""
    column = _run_start(line, column, "space")
    return _run_start(line, column, _kind(line, column - 1)) if column else 0


def word_at(line: str, column: int) -> tuple[int, int]:
    """The columns of the word, the punctuation or the spaces at `column`."""
    if not line:
        return 0, 0
    column = cluster_start(line, min(column, len(line) - 1))
    kind = _kind(line, column)
    return _run_start(line, column, kind), _run_stop(line, column, kind)


def indent_length(line: str) -> int:
    """How many spaces and tabs open the line."""
    match = _INDENT.match(line)
    return match.end() if match else 0


def outdent_length(line: str, indent_size: int) -> int:
    """How many characters to take from the line's start to lose one level of indent."""
    if line.startswith("\t"):
        return 1
    head = line[:indent_size]
    return len(head) - len(head.lstrip(" "))


def _is_filler(character: str) -> bool:
    return character.isspace() or character == ">"


def count_visible(lines: Iterable[str]) -> int:
    """How many characters rewrapping neither adds nor removes: all but spaces and quote signs."""
    return sum(not _is_filler(character) for line in lines for character in line)


def column_after_visible(lines: Sequence[str], count: int) -> tuple[int, int]:
    """(line, column) just after the first `count` such characters."""
    for index, line in enumerate(lines):
        for column, character in enumerate(line):
            if not count:
                return index, column
            count -= not _is_filler(character)
        if not count:
            return index, len(line)
    return len(lines) - 1, len(lines[-1])
