"""What CommonMark takes for a paragraph is often more to other readers: a table, a formula, a callout."""

import re
from collections.abc import Sequence

from editor.markup.markup import Line, LineKind

_UNUSUAL = re.compile(r"[^\w\"'“‘«(]|\(?\w{1,4}[.)] |\(@|import |export |[Tt]able:|[\w-]+:+ ")
# A row of a grid or a line block, or the rule under a table's head.
_TABLE = r"\||\+[-=:]{2}|:?-+:? *\|[-:| ]*$|-{2,}(?: +-{2,})+ *$"
_SYNTAX = (
    r":{3,}|\{:.*\} *$|\*\[[^]]+\]:|\{%.*%\} *$|\{\{[<%].*\}\} *$|(?:import|export) .*(?:['\";{]|from .*) *$"
)
# Lines that keep to themselves: callouts' and admonitions' titles, captions, definitions and templates.
_APART = r"\[![\w-]+\]|!!!|\?\?\?|===|[:~] |[Tt]able:|\{\{|%|[\w-]+:: |\[[^]]+\]:|\\(?:newpage|pagebreak)"
# Lists in pandoc's dialect, and items that CommonMark lets no paragraph give way to.
_ITEM = r"•|[-+*] |\(?(?:[A-Za-z#]|[ivxIVX]{1,4}|@\w*|\d{1,2})[.)] "
_MATHS = r"\$\$|\\\[|\\begin\{"
_HARD_BREAKS = "  ", "\\", "<br>", "<br/>", "<br />"
_TAIL_CHARS = 40


def ends_line(words: str) -> bool:
    """Whether a line end after these words is more than a space. Pandoc drops a space after `\\TeX`."""
    tail = words[-_TAIL_CHARS:]
    return tail.endswith(_HARD_BREAKS) or ("\\" in tail and bool(re.search(r"\\[A-Za-z]+\*? ?$", tail)))


def is_table(words: Sequence[str]) -> bool:
    return any(re.fullmatch(r"[-:| ]*-[-:| ]*", each) and "|" in each for each in words[1:])


def paragraph_lines(
    texts: Sequence[str], lines: list[Line], hang: str, above: str, *, is_unsure: bool
) -> list[Line]:
    """The lines of a paragraph, which come marked as prose that joins, as they really are."""
    words = [text[line.start :] for text, line in zip(texts, lines, strict=True)]
    if not (hang or is_unsure or above or (lines and lines[0].start)) and not any(
        _UNUSUAL.match(each) or ends_line(each) for each in words
    ):
        return lines
    is_rigid = (
        is_unsure
        or is_table(words)
        or any(re.match(_TABLE, each) for each in words)
        # pandoc's tables may open with a rule, and many site makers read a block of "Key: value".
        or re.fullmatch(r" *-{3,}[- ]*", above) is not None
        or (len(words) > 1 and all(re.match(r"[\w-]+:(?: |$)", each) for each in words))
    )
    found: list[Line] = []
    closer = ""
    for index, (each, line) in enumerate(zip(words, lines, strict=True)):
        kind: LineKind = "fixed" if is_rigid else line.kind
        if closer or re.match(_MATHS, each):
            is_formula, closer = _formula(each, closer)
            kind = "syntax" if is_formula else "fixed"
        elif re.match(_SYNTAX, each):
            kind = "syntax"
        elif re.match(_APART, each) or re.match("[:~] ", "".join(words[index + 1 : index + 2])):
            kind = "fixed"
        elif found and found[-1].kind == "fixed" and line.start > len(hang):
            kind = "fixed"  # it may belong to that line
        joins = (
            bool(found)
            and kind == found[-1].kind == "prose"
            and not ends_line(words[index - 1])
            and not _is_item(each, words[0], words[index - 1])
        )
        start = line.start
        if not index and (box := re.match(r"\[[ xX]\] +" if line.opens_item else r"\[![\w-]+\][-+]?", each)):
            start += box.end()
        if kind == "prose" and not joins and re.match(rf"(?:{_ITEM}) ", each):
            kind = "fixed"  # in pandoc's lists, two spaces after a capital are what make an item
        # Another reader may take an indent to mean something, unless the first line alone has it.
        indent = min(each.start for each in lines[index : index + 2])
        is_indented = indent > len(hang) and not line.opens_item and "\t" not in texts[index][:indent]
        own_hang = texts[index][:indent] if is_indented else hang
        found.append(line._replace(kind=kind, start=start, joins=joins, hang="" if joins else own_hang))
    return found


def _is_item(words: str, first: str, previous: str) -> bool:
    """A wrapped line may well begin "12." or "I." without being an item, but not after a colon or an item."""
    if not re.match(_ITEM, words):
        return False
    return (
        not words[0].isalnum() or previous.rstrip().endswith((":", ".", ";")) or bool(re.match(_ITEM, first))
    )


def _formula(words: str, closer: str) -> tuple[bool, str]:
    """Whether a line of displayed maths holds nothing else, and what the formula still waits for."""
    if not closer:
        closer, words = {"$$": "$$", "\\[": "\\]"}.get(words[:2], "\\end{"), words[2:]
    _, found, after = words.partition(closer)
    return not after.strip() or closer == "\\end{", "" if found else closer
