"""LaTeX, with the KOMA classes and beamer. Macros are not expanded."""

from collections.abc import Iterable, Sequence

from editor.markup.formats.latex.inlines import inlines
from editor.markup.formats.latex.line_ends import may_break
from editor.markup.formats.latex.scanner import Scanner, State
from editor.markup.markup import Inline, Line, Markup


class Latex(Markup[State]):
    name = "latex"
    start = State()
    counts_verbatim = False
    comment = "%", ""
    item_marker = r"\\item"
    word_partings = r"[/=,;:()<>\[\]@|]"
    cell_marks = "&"

    def scan(self, lines: Sequence[str], state: State) -> tuple[list[Line], State]:
        return Scanner(lines, state).run()

    def inlines(self, block: str) -> Iterable[Inline]:
        return inlines(block)

    def may_break(self, before: str, after: str) -> bool:
        return may_break(before, after)


MARKUP = Latex()
