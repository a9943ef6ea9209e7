import pytest

from tests.markup.helpers import count, outline, read, rewrapped, titles


def test_headlines_nest_by_their_stars_and_lose_their_tags():
    text = "* Tides :sea:draft:\ntext\n*** Ebb\n*bold*\n * item\n* TODO Thanks"
    assert [tuple(each) for each in outline(text, "org")] == [
        ("Tides", 1, 0, 5),
        ("Ebb", 3, 2, 5),
        ("TODO Thanks", 1, 5, 6),
    ]


@pytest.mark.parametrize("opener", ["#+begin_src sh", ":PROPERTIES:", "\\begin{align}", "\\["])
def test_nothing_left_open_hides_a_headline(opener):
    assert titles(f"* One\n{opener}\n,* escaped\n\n* Two", "org") == ["One", "Two"]


@pytest.mark.parametrize(
    "text",
    [
        "#+title: Tides\n#+author: A writer with a long name\nText",
        "* A headline of many words\nSCHEDULED: <2020-01-01 Wed>\n:PROPERTIES:\n:a: b\n:c: d\n:END:\nText",
        "#+BEGIN_SRC python\n\nx = 1\ny = 2\n\n#+END_SRC",
        "#+begin_example\n* star\nx\ny\n#+end_example",
        "#+begin_verse\nA line\nof verse\n#+end_verse",
        "It rose\n# a note\nand fell.",
        ": x = 1\n: y = 2",
        "| a | b |\n|---+---|\n| c | d |",
        "\\begin{align}\na\n\nb\nc\n\\end{align}",
        "$$\na\nb\n$$",
        "ebb \\\\\nflow",
        "ebb\n-----\nflow",
        "[fn:1] First.\n[fn:2] Second.",
        "a. one\nb. two",
        "- one\ntwo",
        "- a term of many words ::",
        "- a\n  b :: c",
        "/emphasis may take only two lines/",
        "a ** nor\nis\nthis*",
        "=C-u\n==",
        "*not\nbold\nhere*",
        "*雨停了她推开窗街上没有人雨停了她推开窗*",
        "[[https://example.org][a link of many words]]",
        "<2020-01-01 Wed 10:00 +1w>",
    ],
)
@pytest.mark.parametrize("width", [16, 72])
def test_left_alone(text, width):
    assert rewrapped(text, "org", width) == text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("* A\nRain\nfell on the old mill.", "* A\nRain fell on the\nold mill."),
        (
            "- Rain fell on the old mill.\n  1) It\n     rose.",
            "- Rain fell on the\n  old mill.\n  1) It rose.",
        ),
        ("- [X] Rain fell on the mill.", "- [X] Rain fell on\n  the mill."),
        ("- ebb :: Rain fell on the mill.", "- ebb :: Rain fell\n  on the mill."),
        ("#+begin_quote\nRain\nfell.\n#+end_quote", "#+begin_quote\nRain fell.\n#+end_quote"),
        ("#+begin_note\n  Rain\n  fell.\n#+end_note", "#+begin_note\n  Rain fell.\n#+end_note"),
        ("#+begin_src\nx\n#+end_src\nRain\nfell.", "#+begin_src\nx\n#+end_src\nRain fell."),
        ("[fn:1] Rain fell on the mill.", "[fn:1] Rain fell\non the mill."),
        ("Rain fell on mills * and rose.", "Rain fell on\nmills * and rose."),
    ],
)
def test_refilled(text, expected):
    assert rewrapped(text, "org", 18) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("the /old *grey*/ mill, =a *b*= and/or a_b", "the old grey mill, a *b* and/or a_b"),
        ("[[https://example.org][the /mill/]] [[Tides]] [[./a.png]]", "the mill Tides"),
        ("Rain[fn:1] fell[fn::hard] \\(x\\) [cite:@a] for $5 or $6", "Rain fell hard for $5 or $6"),
        ("|ebb|*flow*|", "ebb flow"),
    ],
)
def test_reads(text, expected):
    assert read(text, "org") == expected


def test_markup_is_not_counted():
    assert count("* The /old/ mill :draft:sea:\nAt 10:30:", "org") == 5
    assert count("#+title: Tides\n# a note\n#+begin_comment\nno\n#+end_comment\nRain fell.", "org") == 2
    assert count("* Dawn\n:LOGBOOK:\n- no\n:END:\n1. one\n2. [X] two\n-----\n: three", "org") == 4


def test_two_colons_are_never_left_alone_on_a_line():
    assert rewrapped("Rain\n:: fell.", "org", 2) == "Rain\n:: fell."


def test_a_line_end_after_an_entity_stays():
    assert rewrapped("So \\alpha\n*fell* \\beta *too*", "org", 99) == "So \\alpha\n*fell* \\beta *too*"
    assert rewrapped("\\beta *too*", "org", 2) == "\\beta *too*"
