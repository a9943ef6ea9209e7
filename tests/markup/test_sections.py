from pathlib import Path

import pytest

from editor.errors import BadRequest
from editor.markup.registry import markup_of
from editor.markup.sections import Section, choose_section, section_at
from tests.markup.helpers import outline, titles

SAMPLES = Path(__file__).parents[2] / "sample_docs"


def test_a_section_runs_to_the_next_heading_at_least_as_high():
    sections = outline("intro\n# A\n### B\n## C\ntext\n# D\n", "markdown")
    assert sections == [("A", 1, 1, 5), ("B", 3, 2, 3), ("C", 2, 3, 5), ("D", 1, 5, 7)]
    assert [section_at(sections, line) for line in (0, 1, 4, 7)] == [None, sections[0], sections[2], None]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# A ##\n## C#\n#hashtag\n####### seven\n    # code\n# B {#b}", ["A", "C#", "B"]),
        ("A\n===\n\nB\nand more\n---", ["A", "B and more"]),
        ("text\n\n---\n\n- item\n---\n> quote\nlazy\n---", []),
        ("```sh\n# no\n~~~\n# no\n```\n# A", ["A"]),
        ("````\n```\n# no\n````\n# A\n```\n# never closed", ["A"]),
        ("- ```\n  # no\n  ```\n# A\n```inline``` code\n# B", ["A", "B"]),
        ("---\ntitle: x\n# no\n---\n# A", ["A"]),
        ("---\n\n# A\n\n---\n# B", ["A", "B"]),
        ("---\nnote: never closed\n# A", ["A"]),
        ("    ```\n\n# A\n\n- item\n  ```\n\n# B", ["A", "B"]),
        ("<pre>\n\n# no\n</pre>\n\n</details>\n---\n\n# A", ["A"]),
        ("> # quoted\n\n- # listed\n\na | b\n-|-\n---\n\n[a]: b\n===", []),
        ("---\ntitle: x\n\nabout: |\n  # no\n---\n# A", ["A"]),
        ("<!--\n# no\n-->\n# A\n<!-- one line -->\n# B", ["A", "B"]),
    ],
)
def test_markdown_headings(text, expected):
    assert titles(text, "markdown") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("\\part{A}\n  \\section*{B}\\label{b}\n\\subparagraph {C} text", ["A", "B", "C"]),
        ("\\section[sh{]}ort]{A \\emph{b} \\} [c]}", ["A \\emph{b} \\} [c]"]),
        ("\\section{Two % note\n  lines}", ["Two lines"]),
        ("% \\section{no}\n\\sectionmark{no}\n\\section{100\\% A} % B", ["100\\% A"]),
        ("\\begin{verbatim}\n\\section{no}\n\\end{verbatim}\n\\section{A}", ["A"]),
        ("% \\begin{verbatim}\n\\newcommand{\\s}{\\section{no}}\n\\section{A}", ["A"]),
        ("\\section{never closed\n\\section{A}", ["A"]),
    ],
)
def test_latex_headings(text, expected):
    assert titles(text, "latex") == expected


def test_the_last_latex_section_leaves_out_the_end_of_the_document():
    assert outline("\\section{A}\ntext\n\\end{document}\n\\section{no}", "latex") == [("A", 3, 0, 2)]


@pytest.mark.parametrize(
    "heading",
    [
        "Chapter 1",
        "CHAPTER XIV.",
        "Chapter Twenty-One: Thaw",
        "Chapter the Last",
        "chapter 2",
        "Chapter Élan",
        *("Kapitel 1", "Erstes Kapitel", "Zweiter Teil: Das Meer", "Chapitre 2", "CHAPITRE PREMIER"),
        *("Première partie", "Capítulo XII. La marea", "Capitolo primo", "Hoofdstuk 3", "Rozdział 4"),
        *(
            "Глава первая",
            "ЧАСТЬ ВТОРАЯ",
            "Эпилог",
            "3. fejezet",
            "अध्याय 1",
            "पहला अध्याय",
            "الفصل الأول",
            "제1장 비",
        ),
        *("第一章", "第十二回　雨停了", "第３章 海", "第二部", "プロローグ", "楔子"),
    ],
)
def test_chapter_lines(heading):
    assert titles(f"Before.\n\n  {heading}\n\nAfter.", "plain") == [heading]


@pytest.mark.parametrize(
    "prose",
    [
        "as was said in the previous\nchapter. The whale then rose.",
        "as was said in\nChapter 3. The whale then rose.",
        "Chapter 3 was the hardest to write.",
        "Chapter and verse were quoted at him.",
        "Chapters are short here.",
        *("Kapitel 3 war am schwersten zu schreiben.", "Das Kapitel war lang.", "Parte del problema era él."),
        *(
            "Глава семьи молчал.",
            "Часть денег пропала.",
            "第三章是最难写的。",
            "第一部分讲的是雨，很长",
            "序列很长",
        ),
        "Part of it was true.",
        "Part two was the hardest to write.",
        "Introduction. She had never been good at those.",
        "It read like an\nEpilogue",
        "Book I. The first of them was bound in green cloth and stood by the\nwindow.",
        "It was the end of a\nchapter I had hoped to forget.",
    ],
)
def test_prose_about_chapters_is_no_heading(prose):
    assert titles(prose, "plain") == []


def test_prologues_and_parts_end_the_chapter_before_them():
    headings = [
        "Prologue",
        "PART ONE",
        "Chapter 1",
        "Part II: The Sea",
        "Chapter 2",
        "EPILOGUE.",
        "Appendix A",
    ]
    sections = outline("\n".join(f"{each}\n\nWords.\n" for each in headings), "plain")
    assert [each.title for each in sections] == headings
    assert [each.stop_line // 4 for each in sections] == [1, 3, 3, 5, 5, 6, 7]


def test_chapters_need_no_blank_lines():
    assert len(outline("Chapter 1\nwords\nChapter 2\nMore words.\nChapter 3. End\n", "plain")) == 3


def test_a_wrapped_chapter_title_is_whole():
    first = "CHAPTER 9. In Which the Clerk Goes from Door to Door with a Bottle"
    assert titles(f"{first}\nof Ink.\n\nShe began.", "plain") == [f"{first} of Ink."]


@pytest.mark.parametrize(
    ("name", "count"), [("tour.md", 4), ("the-tide-clerk.txt", 3), ("on-crossing-out.tex", 5)]
)
def test_the_samples(name, count):
    assert len(outline((SAMPLES / name).read_text("utf-8"), markup_of(name).name)) == count


def test_the_novel_has_each_chapter_in_its_contents_and_its_body(shared_data):
    found = titles((shared_data / "moby-dick.txt").read_text("utf-8-sig"), "plain")
    assert [title.split()[:2][-1].rstrip(".") for title in found] == [
        *map(str, range(1, 136)),
        "Epilogue",
    ] * 2


BOOK = [
    Section(title, 2, 10 * index, 10 * index + 10)
    for index, title in enumerate(
        [
            "CHAPTER 1. Rain",
            "CHAPTER 10. Snow",
            "CHAPTER 20",
            "Notes",
            "Notes",
            "The *Ark*",
            "Take #2",
            "Part II",
        ]
    )
]


@pytest.mark.parametrize(
    ("title", "index"),
    [
        ("CHAPTER 1", 0),
        ("chapter 10. snow", 1),
        ("sno", 1),
        ("Notes#2", 4),
        ("notes@31", 3),
        ("@21", 2),
        ("## The *Ark*", 5),
        ("the ark", 5),
        ("\\section{CHAPTER 20}", 2),
        ("Take #2", 6),
    ],
)
def test_choosing(title, index):
    assert choose_section(BOOK, title) == BOOK[index]


@pytest.mark.parametrize(
    "title", ["CHAPTER 2", "Part I", "Hail", "", "#", "Notes#3", "Notes#0", "Notes@5", "a\nb"]
)
def test_no_match_lists_the_choices_on_one_line(title):
    with pytest.raises(BadRequest, match=r'\Ano section .*"Notes" \(line 31\).*\Z'):
        choose_section(BOOK, title)


def test_a_repeated_title_says_how_to_pick():
    with pytest.raises(BadRequest, match=r'line 31.*line 41.*"Notes#2" or "Notes@41"'):
        choose_section(BOOK, "Notes")


@pytest.mark.parametrize(
    ("syntax", "text", "stop_line"),
    [
        ("markdown", "# A\n\nText[^1].\n\n[^1]: A note.\n\n    More.\n\n[a]: b\n", 4),
        ("markdown", "# A\n\n[a]: b\n\nText.\n", 6),
        ("markdown", "## A\n\nText.\n\n<h2>B</h2>\n\nMore.", 4),
        ("rst", "A\n===\n\nText.\n\n.. _b: http://c.d\n", 5),
        ("org", "* A\n\nText.\n\n[fn:1] A note.\n", 4),
        ("latex", "\\section{A}\nText.\n\\bibliography{b}\n", 2),
        ("latex", "\\chapter{A}\nText.\n\\appendix\n\\chapter{B}", 2),
        ("latex", "\\chapter{A}\nText.\n\\include{b}\n", 2),
        ("latex", "\\section{A}\nText.\n\\begin{thebibliography}{9}\n\\end{thebibliography}", 2),
    ],
)
def test_a_section_leaves_out_what_serves_the_whole_text(syntax, text, stop_line):
    assert outline(text, syntax)[0].stop_line == stop_line
