"""Formats, on seeded jumbles of their own signs."""

import random
import re
import string

import pytest

from editor.markup.reading import Reading
from editor.markup.registry import named
from tests.markup.helpers import count, outline, readings, rewrapped

PIECES = {
    "latex": r"""\section{ \section{A} \begin{frame} \end{frame} \frametitle{B} { } [ ] $ $$ \[ \] \( % \\ \
        \begin{quote} \end{quote} \begin{verbatim} \end{verbatim} \begin{tabular} \end{tabular} \verb| | \def
        \newcommand{\a} \iffalse \fi \obeylines \emph{ \cite \foo \'e \documentclass
        \begin{document} \item ~""",
    "typst": r"""= - + / 1. : * _ $ ` `` ``` // /* */ # #f( #f[ #{ [ ] ( ) } " \ ; , <a> @a #let #set #if
        else a: #context #heading[ #heading( \u{d800} https://a""",
    "fountain": r"# = === . INT. ! @ > < ^ ~ * ** _ \ /* */ [[ ]] #1# MARA Title:",
}


@pytest.mark.parametrize("name", PIECES)
def test_any_text_is_read_and_rewrapping_keeps_its_words_and_sections(name):
    chance = random.Random(name)
    pieces = [*PIECES[name].split(), *["rain ", "fell", " ", "\n"] * 12, "\n\n", "\n  "]
    for _ in range(400):
        text = "".join(chance.choices(pieces, k=chance.randint(1, 30)))
        for reading in readings(text, name):
            assert all(0 <= each.start <= each.stop <= len(reading.source) for each in reading.inlines())
        new = rewrapped(text, name, chance.choice([8, 20, 200]))
        assert "".join(new.split()) == "".join(text.split())
        assert [each[:2] for each in outline(new, name)] == [each[:2] for each in outline(text, name)]
        assert count(new, name) == count(text, name)


@pytest.mark.parametrize("syntax", ["plain", "markdown"])
def test_a_paragraph_without_a_formats_marks_reads_as_it_is_written(syntax):
    chance, markup, bare_count = random.Random(5), named(syntax), 0
    parts = [
        *string.punctuation,
        *"\n\n\n\n  \t1a“",
        "a) ",
        "1. ",
        "- ",
        "_a_",
        "---",
        "import ",
        "';",
        *["tide "] * 40,
    ]
    for _ in range(4000):
        text = "".join(chance.choices(parts, k=chance.randint(1, 8)))
        if not re.search(markup.marks, text):
            bare_count += 1
            assert Reading(markup, text.split("\n"), markup.start).text() == text
            assert not (markup.reference and re.search(markup.reference, text))
    assert bare_count > 500
