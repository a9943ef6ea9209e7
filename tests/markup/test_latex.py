from pathlib import Path

import pytest

from tests.markup.helpers import count, kinds, outline, read, readings, rewrapped, titles

SAMPLES = Path(__file__).parents[2] / "sample_docs"


def tex(text):
    return text.replace("⏎", "\n")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\part{A}⏎  \section*{B}\label{b}⏎\subparagraph {C} text", ["A", "B", "C"]),
        (r"\section[sh{]}ort]{A \emph{b} \} [c]}", [r"A \emph{b} \} [c]"]),
        (r"\section{Two % note⏎  lines}⏎\section⏎{B\label{b}}", ["Two lines", "B"]),
        (r"% \section{no}⏎\sectionmark{no}⏎\section{100\% A} % B", [r"100\% A"]),
        (r"\begin{verbatim}⏎\section{no}⏎⏎\end{document}⏎\end{verbatim}⏎\section{A}", ["A"]),
        (r"% \begin{verbatim}⏎\newcommand{\s}{\section{no}}⏎\section{A}", ["A"]),
        (r"\verb|\begin{verbatim}| \verb+\section{no}+⏎\url{a%b} \section{A}", ["A"]),
        (r"\newcommand{\s}[1]{%⏎\section{#1}⏎⏎\section{#1}}⏎\section{A}", ["A"]),
        (r"\newenvironment{s}⏎{\section{no}}⏎{\section{no}}⏎\def\t#1{\section{#1}}\section{A}", ["A"]),
        (r"\newcommand\s[1]{\newpage⏎\section{#1}}⏎⏎\s{A}⏎\def\t#1{#1}\t{no}", ["A"]),
        (r"\let\old\section⏎\titleformat{\section}{\bf}⏎\renewcommand\section{no}⏎\section{A}", ["A"]),
        (r"\hypertarget{a}{%⏎\section{A}\label{a}}⏎⏎\ifthenelse{\x}{\chapter{B}}{}", ["A", "B"]),
        (r"\frametitle{Aims}⏎\begin{frame}[t]{B}⏎\end{frame}⏎\frame{\frametitle<2>{C}}", ["Aims", "B", "C"]),
        (r"\iffalse⏎\ifx\a\b\fi⏎\section{no}⏎\fi⏎\section{A}", ["A"]),
        (r"\lstnewenvironment{tex}{}{}⏎\begin{tex}⏎\section{no}⏎\end{tex}⏎\section{A}", ["A"]),
        (r"\documentclass{book}⏎\input{opening}⏎\chapter{A}", ["A"]),
        (r"\begin{demo}⏎\begin{document}⏎\end{document}⏎\end{demo}⏎\section{A}", ["A"]),
    ],
)
def test_headings(text, expected):
    assert titles(tex(text), "latex") == expected


@pytest.mark.parametrize(
    "unclosed", [r"\section{open", r"\newcommand{\a}{", r"\[ x", "$x", r"\begin{align}", r"\foo{", r"\def"]
)
def test_what_is_left_open_hides_no_section(unclosed):
    assert titles(tex(rf"{unclosed}⏎⏎\section{{A}}"), "latex") == ["A"]


@pytest.mark.parametrize("next_one", [r"\addchap{Thanks}", r"\FloatBarrier\chapter{B}", r"\end{document}"])
def test_a_chapter_ends_at(next_one):
    assert outline(tex(rf"\chapter{{Tides}}⏎text⏎{next_one}⏎more"), "latex")[0] == ("Tides", 2, 0, 2)


def test_a_slide_is_all_of_its_frame_and_none_of_the_next():
    text = r"\begin{frame}⏎\frametitle{A}⏎\end{frame}⏎\begin{frame}⏎No title⏎\end{frame}"
    assert outline(tex(text), "latex") == [("A", 8, 0, 3)]


def test_a_table_is_read_but_not_counted():
    text = tex(r"Rain⏎\begin{tabular}{ll}⏎high & low⏎\end{tabular}⏎fell.")
    assert (read(text, "latex"), count(text, "latex")) == ("Rain high low fell.", 2)


def test_the_sample():
    assert len(outline((SAMPLES / "on-crossing-out.tex").read_text("utf-8"), "latex")) == 5


@pytest.mark.parametrize(
    "text",
    [
        r"It rose in 1998 % check⏎and then fell.",
        r"It rose%⏎and fell.⏎% a note⏎Then not.",
        r"One line\\⏎and another\\[2pt]⏎and a third.",
        r"\begin{verse}⏎The tide⏎⏎comes in⏎and goes⏎\end{verse}",
        r"\begin{mine}⏎one⏎two⏎\end{mine}",
        r"\begin{tabular}{ll}⏎a & b⏎c & d⏎\end{tabular}",
        r"So⏎\[⏎a⏎b⏎\]⏎and⏎$$⏎a⏎b⏎$$⏎and⏎\begin{align}⏎a⏎b⏎\end{align}⏎hold.",
        r"{\obeylines⏎one⏎⏎two⏎three⏎}",
        r"\documentclass{book}⏎a⏎b",
        r"\section{A}⏎\label{a}⏎Text.⏎\newpage⏎More.",
        r"\settings{⏎a=1,⏎b=2⏎}",
    ],
)
def test_left_alone(text):
    assert rewrapped(tex(text), "latex") == tex(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"It⏎\emph{rose and⏎fell}⏎\cite{a}⏎twice.", r"It \emph{rose and fell}⏎\cite{a} twice."),
        (r"\item One⏎two three four five six⏎\item Seven", r"\item One two three four⏎five six⏎\item Seven"),
        (r"  \item One two three four five", r"  \item One two three⏎    four five"),
        (r"\begin{abstract}⏎One⏎two.⏎\end{abstract}", r"\begin{abstract}⏎One two.⏎\end{abstract}"),
        (r"\begin{quote}⏎  One⏎  two.⏎\end{quote}", r"\begin{quote}⏎  One two.⏎\end{quote}"),
        (r"So.\footnote{One⏎two three four.}", r"So.\footnote{One two⏎three four.}"),
        (r"\paragraph{Aim.} One⏎two three", r"\paragraph{Aim.} One two⏎three"),
        (r"One two three \verb|a b c d| e", r"One two three⏎\verb|a b c d| e"),
        (r"One two three \verb |a b c| d", r"One two three⏎\verb |a b c| d"),
        (r"One two three four \TeX Live", r"One two three four⏎\TeX Live"),
        (r"One two three four five % six⏎seven", r"One two three four⏎five % six⏎seven"),
        (r"\newtheorem{x}{X}⏎\begin{x}⏎a⏎b⏎\end{x}", r"\newtheorem{x}{X}⏎\begin{x}⏎a b⏎\end{x}"),
    ],
)
def test_refilled(text, expected):
    assert rewrapped(tex(text), "latex", 24) == tex(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\texorpdfstring{$x$ rays}{x rays} fell", "rays fell"),
        (r"Come,\nextverse{}go", "Come, go"),
        (r"the \emph{old} mill", "the old mill"),
        (r"caf\'e na\"{\i}ve Stra\ss e gar\c{c}on", "café naïve Straße garçon"),
        (r"``Go''---M.~Roux, 5\%", "“Go”—M. Roux, 5%"),
        (r"see \cite[p.~2]{a} and $x + y$ in \href{a%20b}{this}\label{x}", "see and in this"),
        (r"rain\footnote{Or snow}fell", "rain Or snow fell"),
    ],
)
def test_reading(text, expected):
    assert read(tex(text), "latex") == expected


@pytest.mark.parametrize(
    "text",
    [
        r"\documentclass{book}⏎\title{On Rain}⏎⏎\begin{document}⏎Rain fell.⏎\end{document}⏎Old notes.",
        r"Rain $$a⏎b$$ fell⏎$$c$$ \verb|d|",
        r"% Is it so?⏎Rain fell. % or snow",
        r"Rain⏎\begin{equation}⏎a = b⏎\end{equation} fell.⏎\begin{verbatim}⏎x y⏎\end{verbatim}",
        r"\begin{itemize}[nosep]⏎\item Rain⏎\item fell\vspace{2 em}⏎\end{itemize}",
    ],
)
def test_only_words_count(text):
    assert count(tex(text), "latex") == 2


def test_kinds():
    text = tex(r"\section{A⏎b}⏎% c⏎Text⏎\begin{verbatim}⏎% d⏎\end{verbatim}")
    assert kinds(text, "latex") == ["heading", "heading", "comment", "prose", "fixed", "verbatim", "verbatim"]


def test_styles():
    text = r"\emph{a} \textbf{b} $c$ \% % d"
    (reading,) = readings(text, "latex")
    assert [(text[a:b], role) for a, b, role, _ in reading.markup.inlines(text) if role] == [
        (r"\emph", "link"),
        ("a", "emphasis"),
        (r"\textbf", "link"),
        ("b", "strong"),
        ("$c$", "code"),
        ("% d", "comment"),
    ]


def test_the_outline_spells_out_the_texts_own_abbreviations():
    text = tex(
        r"\newcommand{\sys}{\textsc{Tide}\xspace}⏎\def\both{Flow and Ebb}⏎%\def\sys{Old}⏎"
        r"\newcommand\R{\mathbb{R}}⏎\newcommand{\of}[1]{of #1}⏎\def\loop{\loop\loop}⏎⏎"
        r"\section{Why \sys{} works}⏎\section{\both\ in $\R$ \of{it}, \system}⏎\section{\loop}"
    )
    assert [each.title for each in outline(text, "latex", for_reader=True)] == [
        r"Why \textsc{Tide} works",
        r"Flow and Ebb in $\R$ \of{it}, \system",
        r"\loop",
    ]
    assert titles(text, "latex")[0] == r"Why \sys{} works"
