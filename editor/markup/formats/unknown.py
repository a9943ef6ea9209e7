"""Source code, and any format that plait does not know. Only the writer can say what is prose here."""

import re
from collections.abc import Sequence

from editor.markup.markup import BLANK_LINE, Line, Markup

_LEAD = re.compile(r"[ \t]*(?:(?:#+|//[/!]?|;+|--|%+|>+)(?:[ \t]+|$)|\*[ \t]+)?")


class Unknown(Markup[None]):
    """Lines join only under the same indent and comment sign, which further lines then repeat."""

    name = "plain"
    start = None
    is_known = False
    wants_full_width = True
    has_quote_marks = True

    def scan(self, lines: Sequence[str], state: None) -> tuple[list[Line], None]:
        scanned = []
        above = None
        for text in lines:
            lead = match[0] if (match := _LEAD.match(text)) else ""
            joins, above = lead == above, lead if text != lead else None
            scanned.append(BLANK_LINE if above is None else Line("prose", len(lead), joins, joins, lead))
        return scanned, None


MARKUP = Unknown()
