"""LaTeX, with the KOMA classes and beamer. Macros are not expanded, but for plain ones in titles."""

import re
from collections.abc import Iterable, Sequence

from editor.markup.formats.latex.inlines import inlines
from editor.markup.formats.latex.line_ends import may_break
from editor.markup.formats.latex.scanner import Scanner, State
from editor.markup.markup import Inline, Line, Markup

_ABBREVIATION = (
    r"\s*\\(?:(?:re)?newcommand|providecommand|DeclareRobustCommand|def)\*? *\{?(?P<name>\\[A-Za-z]+)\}? *"
    r"\{(?P<words>(?:[^{}%#$]|\{[^{}%#$]*\}){1,100})\}\s*(?:%|$)"
)
# A logo or a symbol is better known by its name than by how it is built.
_NOT_WORDS = r"\\(?!text|emph|mbox|(?:La|Bib)?TeX|(?:sc|it|bf|tt|sf|em)\b)[A-Za-z]{2}"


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

    def abbreviations(self, texts: Sequence[str], lines: Sequence[Line]) -> Iterable[tuple[str, str]]:
        for text, line in zip(texts, lines, strict=True):
            if line.kind != "verbatim" and (defined := re.match(_ABBREVIATION, text)):
                words = re.sub(r"\\xspace\b(?:\{\})?", "", defined["words"])
                if not re.search(_NOT_WORDS, words):
                    yield defined["name"], words

    def may_break(self, before: str, after: str) -> bool:
        return may_break(before, after)


MARKUP = Latex()
