"""What the commands and environments of LaTeX and its common packages do to the text."""

from typing import Literal

Mode = Literal["prose", "fixed", "aside", "syntax", "verbatim", "comment"]
"""The kind of the lines in an environment. An "aside" is fixed, and not counted."""


def _names(names: str) -> frozenset[str]:
    return frozenset(names.split())


def _table(*rows: tuple[int, str]) -> dict[str, int]:
    return {name: number for number, names in rows for name in names.split()}


FRAME_LEVEL = 8
LEVELS = _table(
    (1, "part addpart"),
    (2, "chapter addchap"),
    (3, "section addsec"),
    (4, "subsection"),
    (5, "subsubsection"),
    (6, "paragraph minisec"),
    (7, "subparagraph"),
    (FRAME_LEVEL, "frametitle"),
)

# How many braced arguments follow the name that is defined, or the command if it defines none.
DEFINITIONS = _table(
    (1, "newcommand renewcommand providecommand DeclareRobustCommand newrobustcmd def gdef edef xdef"),
    (1, "DeclareMathOperator newcolumntype AtBeginSection AtBeginSubsection AtBeginPart AtEndDocument"),
    (1, "apptocmd pretocmd appto preto titleformat titlespacing tikzset lstset hypersetup pgfplotsset"),
    (2, "newenvironment renewenvironment lstnewenvironment NewDocumentCommand RenewDocumentCommand"),
    (2, "ProvideDocumentCommand DeclareDocumentCommand"),
    (3, "NewDocumentEnvironment RenewDocumentEnvironment DeclareDocumentEnvironment"),
)

# How many braced arguments are not read. Options among them are not read either.
UNREAD_ARGUMENTS = _table(
    (1, "label index glossary ref eqref pageref autoref cref Cref vref nameref subref footref hyperlink"),
    (1, "hypertarget input include includeonly subfile includegraphics includepdf lstinputlisting"),
    (1, "verbatiminput bibliography bibliographystyle addbibresource bibitem usepackage documentclass"),
    (1, "vspace hspace phantom hphantom vphantom color textcolor colorbox pagecolor href pagestyle"),
    (1, "thispagestyle pagenumbering selectlanguage foreignlanguage parbox raisebox scalebox rotatebox"),
    (1, "ensuremath cline cmidrule hyphenation graphicspath newcounter stepcounter refstepcounter newlength"),
    (1, "value usetheme captionsetup markright enlargethispage linespread fontfamily column epsfig"),
    (2, "setlength addtolength setcounter addtocounter settowidth rule multicolumn multirow resizebox"),
    (2, "fcolorbox fontsize markboth inputminted addtocontents numberwithin newtheorem import"),
    (3, "definecolor addcontentsline"),
)
ENVIRONMENT_ARGUMENTS = _table(
    (1, "tabular longtable supertabular tabu minipage subfigure subtable multicols column thebibliography"),
    (1, "otherlanguage spacing minted addmargin labeling"),
    (2, "tabular* tabularx tabulary wrapfigure wraptable list adjustwidth"),
)

STYLES = {
    **dict.fromkeys(("emph", "textit", "textsl"), "emphasis"),
    **dict.fromkeys(("textbf", "alert"), "strong"),
}
NOTES = _names("footnote footnotetext endnote sidenote marginpar marginnote thanks todo caption")
"""Their words stand apart from those around them."""

_SYMBOLS = (
    "ss=ß ae=æ AE=Æ oe=œ OE=Œ o=ø O=Ø aa=å AA=Å l=ł L=Ł i=ı dots=… ldots=… textellipsis=… S=§ P=¶ "
    "textendash=– textemdash=— pounds=£ euro=€ copyright=© textbackslash=\\ slash=/ glqq=„ grqq=“ "
    "textquotesingle=' guillemotleft=« guillemotright=» TeX=TeX LaTeX=LaTeX LaTeXe=LaTeX2e BibTeX=BibTeX"
)
SYMBOLS = dict(pair.split("=") for pair in _SYMBOLS.split())
ACCENTS = dict(
    zip(
        "`'^~=u.\"rHvdckb",
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328\u0331",
        strict=True,
    )
)

RUNNING = _names(
    "emph underline uline alert enquote mbox footnote footnotetext endnote sidenote marginpar ref eqref "
    "pageref autoref cref Cref vref nameref url href verb lstinline gls Gls glspl ac SI si num qty em it bf"
).union(SYMBOLS, ACCENTS)
"""Commands that run on in a sentence, as do the `text` and `cite` families."""

PARAGRAPH_OPENERS = _names(
    "item bibitem caption noindent indent abstract blockquote epigraph dictum lettrine todo thanks "
    "small footnotesize itshape slshape"
).union(LEVELS)
"""Commands that begin a line of their own, and whose arguments are prose."""

BLOCKS = PARAGRAPH_OPENERS | _names(
    "begin end par newpage clearpage cleardoublepage pagebreak vspace vskip smallskip medskip bigskip vfill "
    "centering includegraphics input include maketitle tableofcontents appendix hline pause newblock "
    "FloatBarrier setlength setcounter title author date if ifx ifdefined else fi let"
).union(DEFINITIONS)
"""A line that one of these opens is not joined to the line above."""

LISTS = _names(
    "itemize enumerate description list trivlist labeling compactitem compactenum compactdesc inparaenum"
)

_ENVIRONMENTS: dict[Mode, str] = {
    "prose": "abstract quote quotation displayquote center flushleft flushright minipage multicols figure "
    "table subfigure subtable wrapfigure wraptable sidewaysfigure sidewaystable frame block alertblock "
    "exampleblock columns column theorem lemma proposition corollary definition remark proof claim note "
    "conjecture exercise problem solution assumption thm lem prop cor defn rem letter appendix appendices "
    "acknowledgments acknowledgements acknowledgement acks otherlanguage sloppypar spacing singlespace "
    "onehalfspace doublespace small footnotesize framed mdframed tcolorbox addmargin adjustwidth landscape "
    "frontmatter mainmatter refsection subequations savenotes samepage CJK",
    "aside": "tabular thebibliography",
    "syntax": "math displaymath equation eqnarray align alignat flalign gather multline dmath IEEEeqnarray "
    "tikzpicture tikzcd pgfpicture picture pspicture circuitikz",
    "verbatim": "alltt filecontents LTXexample Sinput Soutput asy",
    "comment": "comment CCSXML",
}
_MODES = {name: mode for mode, names in _ENVIRONMENTS.items() for name in names.split()}


def mode_of(environment: str) -> Mode:
    """One that is not known may obey its line ends, as `verse` does, so it is fixed."""
    name = environment.rstrip("*")
    if name in LISTS:
        return "prose"
    lower = name.lower()
    is_code = "verbatim" in lower or lower.endswith(("lstlisting", "minted", "code"))
    return _MODES.get(name, "verbatim" if is_code else "fixed")


def is_citation(command: str) -> bool:
    return "cite" in command.lower()


def is_running(command: str) -> bool:
    return command in RUNNING or command.startswith("text") or is_citation(command)
