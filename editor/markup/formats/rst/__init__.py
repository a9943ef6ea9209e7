"""reStructuredText, with Sphinx's roles and directives."""

import re
from collections.abc import Iterable, Sequence

from editor.markup.formats.inline_rules import InlineRules, Rule, held
from editor.markup.formats.rst.block_scan import ADORNMENT, FIELD, MARKER, BlockScan, Open
from editor.markup.markup import Inline, Line, Markup

_START = r"(?<![\w*`\\])"
_END = r"(?![\w*`])"
_NAME = r"[\w.+:-]{1,60}"
_NOTE = r"\[(?:\*|#?[\w.-]{0,60})\]_"
_RULES = InlineRules(
    r"[\\`*:_|\[]",
    Rule(r"\\\s", content="nothing"),
    Rule(r"\\(?=.)", r"(?s)(?<=\\.)", content="literal"),
    Rule(rf"{_START}``(?=\S)", r"(?<=\S)``(?!`)", "code", "literal"),
    Rule(rf"{_START}\*\*(?=\S)", rf"(?<=[^\s\\])\*\*{_END}", "strong", "words"),
    Rule(rf"{_START}\*(?=[^\s*])(?![\"')\]])", rf"(?<=[^\s\\])\*{_END}", "emphasis", "words"),
    Rule(rf"{_START}:math:`", "`", "code", "space"),
    Rule(rf"{_START}:{_NAME}:`(?=[^`<]+\s<[^`<]+>`)", r"\s<[^`<]+>`", "link", "literal"),
    Rule(rf"{_START}:{_NAME}:`[~!]?", r"(?<!\\)`", "code", "literal"),
    Rule(rf"{_START}`(?=[^`<]+\s<[^`<]+>`_)", r"(?<=\S)\s+<[^`<]+>`__?", "link", "words"),
    Rule(rf"{_START}`(?=[^`<]+`_)", "`__?", "link", "literal"),
    Rule(rf"{_START}_?`(?=\S)", rf"(?<=[^\s\\])`(?:__?|:{_NAME}:)?", "emphasis", "literal"),
    Rule(_START + _NOTE, role="marker", content="nothing"),
    Rule(rf"{_START}\|(?=[\w][^|]{{0,100}}(?<=\S)\|)", r"\|_{0,2}", "link", "literal"),
    Rule(r"\|", role="marker", content="space"),
)
_OPENER = re.compile(rf"{MARKER}|{FIELD}|{ADORNMENT}(?:\s|$)|>>>|\+[-=]|\|(?:\s|$)|[—•‣⁃]")
_BEFORE_NOTE = re.compile(rf"(?<=\S)\s++(?={_NOTE})")
_FIELD = re.compile(rf"[ \t]*({FIELD}[ \t]*)")


class Rst(Markup[Open]):
    name = "rst"
    definition = r"\.\. (?:_[^:]+: +\S|\[[^]]+\]|\|[^|]+\|)"
    start = Open()
    comment = ".. ", ""
    has_comments_in_blocks = False
    item_marker = r"[-+*•]|[0-9]{1,3}[.)]|#\."
    reference = r"\b\w[\w.-]{0,100}_\b|`[^`<]{1,200}`_\b|\|\w[^|]{0,100}\||:(?:ref|doc|term):`[^`<]{1,200}`"
    ruler = r"""([-=+~^"'`#*:._])\1+(?: +\1+)*|\+[-=+]+\+"""

    def scan(self, lines: Sequence[str], state: Open) -> tuple[list[Line], Open]:
        return BlockScan(lines, state).run()

    def inlines(self, block: str) -> Iterable[Inline]:
        field = _FIELD.match(block)
        start = field.end() if field else 0
        found = _RULES.find(block[start:], start)
        if field:
            found.append(Inline(*field.span(1), "strong", field[1]))
        if "]_" in block:  # before a note, pandoc drops a space but not a line end
            found += held(block, found, [space.span() for space in _BEFORE_NOTE.finditer(block)])
        return found

    def may_break(self, before: str, after: str) -> bool:
        return not (before.endswith(("::", "\\")) or _OPENER.match(after))


MARKUP = Rst()
