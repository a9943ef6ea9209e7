"""Org, as Emacs reads it."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from editor.markup.formats.inline_rules import InlineRules, Rule, held
from editor.markup.markup import BLANK_LINE, Inline, Line, LineKind, Markup

_HEADLINE = re.compile(r"(\*+) [ \t]*")
_TAGS = re.compile(r"(?<=[ \t]):[\w@#%:]++(?<=[^:]:)[ \t]*$")
_OPENER = re.compile(
    r"(?P<item>(?:[-+*]|[0-9]+[.)])(?:[ \t]+|$)(?:\[@\w+\][ \t]*)?(?:\[[ Xx-]\](?:[ \t]+|$))?)"
    r"|(?P<note>\[fn:[\w-]+\][ \t]*)"
    r"|(?i:#\+begin_(?P<block>\S+)|#\+end_(?P<end>\S+)|(?P<caption>#\+caption:))"
    r"|(?P<comment>#(?:[ \t]|$))|(?P<example>:(?:[ \t]|$))|:(?P<drawer>[\w-]+):[ \t]*$"
    r"|\\begin\{(?P<environment>[\w*]+)\}"
    r"|(?P<syntax>#\+|-{5,}[ \t]*$|%%\(|(?:SCHEDULED|DEADLINE|CLOSED|CLOCK):)"
    # A table; then what is an item, a property or display maths, in some settings.
    r"|(?P<layout>[|\f]|\+-|[A-Za-z][.)](?:[ \t]|$)|:\S*:(?:[ \t]|$)|\\[][]|\$\$)"
)
_BLOCK_KINDS: dict[str, LineKind] = {
    "src": "verbatim",
    "example": "verbatim",
    "verse": "fixed",
    "comment": "comment",
    **dict.fromkeys(("export", "html", "latex", "ascii"), "syntax"),
}
_TAB_COLUMNS = 8
_TAIL_CHARS = 40
_TERM = re.compile(r"[^\n]*\s::(?=\s|$)")
_BAR = re.compile(r"\|")
_PROSE = Line("prose")
_MORE_PROSE = Line("prose", continues=True, joins=True)


def _marked(sign: str, role: str) -> Rule:
    opener = rf"(?<![^\s({{'\"“‘—–-]){sign}(?=\S)"
    closer = rf"(?<=\S){sign}(?![^\s.,;:!?')}}\[\"\\”’—–-])"
    return Rule(opener, closer, role, "literal" if role == "code" else "markup", least_chars=1)


_RULES = InlineRules(
    r"[*/_+=~\[<{@$\\^]|src_|call_",
    _marked(r"\*", "strong"),
    *(_marked(sign, "emphasis") for sign in ("/", "_", r"\+")),
    *(_marked(sign, "code") for sign in "=~"),
    Rule(r"\[\[(?:[^][]+\]\[)?[^][\s]+\.(?:png|jpe?g|gif|svg)\]\]", role="link", content="space"),
    Rule(r"\[\[[^][]+\]\[", r"\]\]", "link"),
    Rule(r"\[\[", r"\]\]", "link", "literal"),
    Rule(r"\[fn:[\w-]*:", r"\](?![\[\]])(?<!\]\])", sign_reads=" "),
    Rule(r"\[fn:[\w-]+\]", role="marker", content="nothing"),
    Rule(r"\[cite[:/]", r"\]", "marker", "space"),
    Rule(r"[<\[]\d{4}-\d\d-\d\d[^][<>\n]*[]>]", content="literal"),
    Rule(r"<<<[^<>]+>>>|<[a-z]+:[^<>]+>", role="link", content="literal"),
    Rule(r"<<[^<>]+>>", role="marker", content="space"),
    Rule(r"\{\{\{", r"\}\}\}", "marker", "literal"),
    Rule(r"@@[\w-]+:", "@@", "marker", "nothing"),
    Rule(r"\bsrc_[\w-]{1,40}(?:\[[^][]*\])?\{", r"\}", "code", "literal"),
    Rule(r"\bcall_[\w-]{1,80}(?:\[[^][]*\])?\(", r"\)", "code", "space"),
    Rule(r"\\\(", r"\\\)", "code", "space"),
    Rule(r"\\\[", r"\\\]", "code", "space"),
    Rule(r"\$\$", r"\$\$", "code", "space"),
    Rule(r"\$(?=\S)[^$]*(?<=\S)\$(?!\w)", role="code", content="space"),
    Rule(r"\\[a-zA-Z]+\*?(?:\[[^][]*\])?(?:\{[^{}]*\})+", role="code", content="space"),
    Rule(r"(?<=\S)[_^]\{[^{}]*\}", content="literal"),
)


class Open(NamedTuple):
    bullets: tuple[int, ...] = ()
    """The column of each open item's marker."""
    closer: str = ""
    """In lower case, what ends the open block, drawer or environment whose lines are all of one `kind`."""
    kind: LineKind = "fixed"
    is_quote: bool = False


class Org(Markup[Open]):
    name = "org"
    definition = r"\[fn:[^]]+\]"
    start = Open()
    comment = "# ", ""
    reference = r"\[\[[^]]{1,200}\]\]"
    item_marker = r"[-+]|(?<=[ \t])\*|[0-9]{1,3}[.)]"

    def scan(self, lines: Sequence[str], state: Open) -> tuple[list[Line], Open]:
        scanned: list[Line] = []
        hang = ""
        for at, text in enumerate(lines):
            above = scanned[-1] if scanned else BLANK_LINE
            body = text.lstrip(" \t")
            start = len(text) - len(body)
            if not body:
                line = BLANK_LINE
                if at and above.kind == "blank" and state.bullets and not state.closer:
                    state = state._replace(bullets=())
            elif text[0] == "*" and (stars := _HEADLINE.match(text)):
                title = _TAGS.sub("", text)[stars.end() :].strip()
                line = Line("heading", stars.end(), level=len(stars[1]), title=title)
                # Emacs ends a block here, and other readers do not.
                state = Open(closer=state.closer if state.closer.startswith("#") else "")
            elif state.closer and not (state.kind == "fixed" and body[:8].lower() == "#+begin_"):
                is_last = _closes(body, state.closer)
                line = Line("syntax" if is_last else state.kind)
                state = state._replace(closer="", kind="fixed") if is_last else state
            else:
                column = start and len(text[:start].expandtabs(_TAB_COLUMNS))
                if state.bullets and state.bullets[-1] >= column:
                    state = state._replace(bullets=tuple(each for each in state.bullets if each < column))
                    above = BLANK_LINE
                if opener := _OPENER.match(text, start):
                    line, state = _construct(opener, column, state)
                else:
                    continues = above.kind == "prose"
                    is_aligned = above.opens_item or text[:start] == hang
                    joins = continues and is_aligned and not _ends_line(lines[at - 1])
                    hang = text[:start]
                    if joins and above.opens_item:
                        scanned[-1] = above._replace(hang=hang)
                    line = _prose(start, continues, joins, hang, state)
                hang = line.hang if opener else hang
            scanned.append(line)
        return scanned, state

    def inlines(self, block: str) -> Iterable[Inline]:
        if block.lstrip().startswith("|") and "\n" not in block:
            return _RULES.find_in_cells(block, _BAR)
        # A headline comes with spaces for its stars.
        tags = block.startswith("  ") and "\n" not in block and _TAGS.search(block)
        if tags and block[: tags.start()].strip():
            return [*self.inlines(block[: tags.start()] + "\n"), Inline(*tags.span(), "marker", " ")]
        found = _RULES.find(block)
        # Emphasis may take two lines at most, a link only one for pandoc, and a term only its item's.
        spans = [(start, stop) for start, stop, role, _ in found if role in ("strong", "emphasis", "link")]
        if "::" in block and (term := _TERM.match(block)):
            spans.append((len(block) - len(block.lstrip()), term.end()))
        return found + held(block, found, spans)

    def may_break(self, before: str, after: str) -> bool:
        return not (
            before.endswith("\\")
            or _ends_line(before)
            or after.startswith(("\\\\", "*", ":", "#"))
            or _OPENER.match(after)
        )


def _ends_line(text: str) -> bool:
    """A hard break does, and so does an entity, after which pandoc tells a space from a line end."""
    return "\\" in text and re.search(r"\\(?:\\|[A-Za-z]+)$", text.rstrip()[-_TAIL_CHARS:]) is not None


def _closes(body: str, closer: str) -> bool:
    return body.rstrip().lower() == closer if closer[0] in "#:" else closer in body.lower()


def _prose(start: int, continues: bool, joins: bool, hang: str, state: Open) -> Line:
    if not (start or state.is_quote) and continues == joins:
        return _MORE_PROSE if joins else _PROSE
    role = "quote" if state.is_quote else ""
    return Line("prose", start, continues, joins, "" if joins else hang, len(state.bullets), role=role)


def _construct(opener: re.Match[str], column: int, state: Open) -> tuple[Line, Open]:
    """A line that is more than prose, and the state after it."""
    text, group, depth = opener.string, opener.lastgroup or "", len(state.bullets)
    name = opener[group].lower()
    kind: LineKind = "syntax"
    match group:
        case "item" if column or text[0] != "*":
            state = state._replace(bullets=(*state.bullets, column))
            hang = text[: opener.start()] + " " * (len(name.split()[0]) + 1)
            line = _prose(opener.end(), False, False, hang, state)._replace(opens_item=True)
            return line if opener.end() < len(text) else line._replace(kind="fixed"), state
        case "note" if not column and opener.end() < len(text):
            return Line("prose", opener.end()), state
        case "block" | "end" if name == "quote":
            state = state._replace(is_quote=group == "block", closer="")
        case "block":
            closer = f"#+end_{name}" if name in _BLOCK_KINDS else ""
            state = state._replace(closer=closer, kind=_BLOCK_KINDS.get(name, "fixed"))
        case "drawer" if name in ("properties", "logbook"):
            state = state._replace(closer=":end:", kind="syntax")
        case "environment" if f"\\end{{{name}}}" not in text.lower():
            state = state._replace(closer=f"\\end{{{name}}}", kind="syntax")
        case "caption":
            return Line("fixed", opener.end(), depth=depth), state
        case "example":
            return Line("verbatim", opener.end(), depth=depth), state
        case "comment":
            kind = "comment"
        case "layout" if name in ("\\[", "$$") and text.strip() == name:
            state = state._replace(closer="\\]" if name == "\\[" else name, kind="syntax")
        case "layout" | "item" | "note":
            kind = "fixed"
    return Line(kind, depth=depth), state


MARKUP = Org()
