"""Refill hard-wrapped prose to a width, changing only where its lines break."""

import re
from collections.abc import Iterator

from editor.markup.lists import is_rule, prefix_of
from editor.markup.sections import Syntax
from editor.text.cells import cell_count

_TAB_CELLS = 4
_FENCE = re.compile(r"`{3,}(?!.*`)|~{3,}|\$\$$|\\begin\{(verbatim|lstlisting|minted)\}")
_OWN_LINE = re.compile(
    r"#{1,6}(?:\s|$)|[|%]|[=-]+$|\[[^\]^]+\]:\s|\\[][]$"
    r"|\\(?:begin|end|part|chapter|(?:sub)*section|label|usepackage|documentclass)\b"
)
# After a hard break the next line must stay apart, and after a LaTeX comment it would be commented out.
_ENDS_LINE = re.compile(r"(?:  |\\)$|(?<![\\\d])(?<!\d\s)%")
_ENDS_LATEX_LINE = re.compile(r"\\$|(?<!\\)(?:\\\\)*%")
# A line that began with one of these would turn into a list item, heading, quote or comment.
_MARKUP_WORD = re.compile(r"(?:[-+*•=_]+|[0-9]{1,3}[.)]|#{1,6}|\\item|\$\$)$|[>|%]|```|~~~")
_UNSPACED = "\u3001-\u30ff\u3400-\u9fff\uff01-\uff60"  # Chinese and Japanese break between any characters
_CLOSING = "、。，．！？：；」』）】ー\u3099\u309a"
_BREAK = re.compile(f"([ \t]+|(?<=[{_UNSPACED}])(?<![「『（【])(?=[{_UNSPACED}])(?![{_CLOSING}]))")
_UNSPACED_PAIR = re.compile(f"[{_UNSPACED}]{{2}}")


def rewrap(lines: list[str], width_cells: int, syntax: Syntax = "plain") -> list[str]:
    """`lines` refilled, each list item and quote apart and under its own prefix.

    Blank lines, headings, tables, fenced code and hard breaks stay. A word wider than the line is not cut.
    """
    ends_line = _ENDS_LATEX_LINE if syntax == "latex" else _ENDS_LINE
    result: list[str] = []
    for block, is_prose in _blocks(lines, ends_line):
        result += _fill(block, width_cells, ends_line) if is_prose else block
    return result


def _blocks(lines: list[str], ends_line: re.Pattern[str]) -> Iterator[tuple[list[str], bool]]:
    """The lines in groups, each with whether it is prose to fill as one."""
    block: list[str] = []
    closer = ""
    for line in lines:
        prefix = prefix_of(line)
        words = line[len(prefix.lead) :].rstrip()
        fence = None if closer else _FENCE.match(words)
        is_fixed = bool(closer or fence or not words or _OWN_LINE.match(words) or is_rule(line))
        if block and (is_fixed or ends_line.search(block[-1]) or _starts_afresh(line, block)):
            yield block, True
            block = []
        if is_fixed:
            yield [line], False
        else:
            block.append(line)
        if fence:
            closer = f"\\end{{{fence[1]}}}" if fence[1] else fence[0]
        elif words.startswith(closer):
            closer = ""
    if block:
        yield block, True


def _starts_afresh(line: str, block: list[str]) -> bool:
    prefix, first = prefix_of(line), prefix_of(block[0])
    # Outside a list, a wrapped line may well begin "12." without being an item.
    is_stray_number = prefix.marker[:-1].isdigit() and prefix.marker[:-1] != "1" and not first.marker
    return (
        bool(prefix.marker) and not (is_stray_number and prefix.lead == prefix_of(block[-1]).lead == "")
    ) or prefix.lead.count(">") != first.lead.count(">")


def _fill(block: list[str], width_cells: int, ends_line: re.Pattern[str]) -> list[str]:
    prefix = prefix_of(block[0])
    opening = "".join(prefix)
    if prefix.marker:
        hanging = prefix.lead + " " * len(prefix.marker) + prefix.gap
    else:
        hanging = prefix_of(block[:2][-1]).lead
    parts = [block[0][len(opening) :], *(line[len(prefix_of(line).lead) :] for line in block[1:])]
    words = _words([part.strip(" \t") for part in parts], ends_line)
    if not words:
        return block
    filled = [opening + words[0][1]]
    used_cells = _cells(filled[0])
    for gap, word in words[1:]:
        used_cells += len(gap) + _cells(word)
        if used_cells <= width_cells:
            filled[-1] += gap + word
        else:
            filled.append(hanging + word)
            used_cells = _cells(filled[-1])
    if block[-1].endswith("  "):
        filled[-1] += "  "
    return filled


def _words(parts: list[str], ends_line: re.Pattern[str]) -> list[tuple[str, str]]:
    """The runs of text that stay on one line, each after the space, or nothing, that comes before it."""
    joined = [parts[0]]
    for part in parts[1:]:
        joined.append(part if _UNSPACED_PAIR.fullmatch(joined[-1][-1:] + part[:1]) else f" {part}")
    text = "".join(joined).lstrip(" ")
    # A comment can only be on the last line, and must not spill on to another.
    comment = ends_line.search(parts[-1])
    comment_start = len(text) - len(parts[-1]) + comment.start() if comment else len(text)
    pieces = ["", *_BREAK.split(text[:comment_start])]
    pieces[-1] += text[comment_start:]
    words: list[tuple[str, str]] = []
    for space, word in zip(pieces[::2], pieces[1::2], strict=True):
        gap = " " if space else ""
        if words and _must_follow(words[-1][1], gap, word):
            words[-1] = (words[-1][0], words[-1][1] + gap + word)
        elif word:
            words.append((gap, word))
    return words


def _must_follow(previous: str, gap: str, word: str) -> bool:
    """Whether a break between the two would change the meaning, now or at the next rewrap."""
    is_chosen_space = bool(gap) and _UNSPACED_PAIR.fullmatch(previous[-1] + word[:1]) is not None
    return (
        is_chosen_space or previous.endswith("\\") or bool(_MARKUP_WORD.match(word) or _OWN_LINE.match(word))
    )


def _cells(text: str) -> int:
    return cell_count(text.expandtabs(_TAB_CELLS))
