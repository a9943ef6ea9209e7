"""Markdown: CommonMark, with tables, footnotes, front matter, callouts, fenced divs and maths."""

import re
from collections.abc import Iterable, Sequence

from editor.markup.formats.markdown.block_scan import TOP, BlockScan, Open
from editor.markup.formats.markdown.inlines import inlines_of
from editor.markup.formats.markdown.paragraph import ends_line
from editor.markup.markup import Inline, Line, Markup

# What CommonMark, or pandoc's wider dialect, might take for the start of a block.
_OPENER = (
    r"[-+*=_#~•]+(?:\s|$)|\(?(?:\d{1,9}|[A-Za-z#]|[ivxIVX]+|@\w*)[.)](?:\s|$)"
    r"|[>|<:{%]|```|~~~|\$\$|!!!|\+-|\\|\*?\[[^]]*\]:"
)
# pandoc ties these to the next word, but not across a line end.
_ABBREVIATIONS = "Mr.", "Mrs.", "Ms.", "Dr.", "Prof.", "St.", "e.g.", "i.e.", "cf.", "vs.", " p.", " pp."


class Markdown(Markup[Open]):
    name = "markdown"
    start = TOP
    comment = "<!--", "-->"
    definition = r" {0,3}\[[^]]+\]:"
    has_quote_marks = True
    reference = r"\[\[[^]|]{1,200}|\[[^][]{1,100}\](?:\[\]|(?![](\[{]))|(?<!\w)@\w+"
    marks = r"""[\\`*_~<\[&${|#@]|(?:\A|\n)(?:(?![^\W\d]|["'“‘]|\Z)|import |export )"""
    ruler = r"\+[-=:]{2}[-=:+]*\+|-{2,}(?: +-{2,})+"

    def scan(self, lines: Sequence[str], state: Open) -> tuple[list[Line], Open]:
        return BlockScan(lines, state).run()

    def inlines(self, block: str) -> Iterable[Inline]:
        return inlines_of(block)

    def may_break(self, before: str, after: str) -> bool:
        return not (ends_line(before) or before.endswith(_ABBREVIATIONS) or re.match(_OPENER, after))


MARKUP = Markdown()
