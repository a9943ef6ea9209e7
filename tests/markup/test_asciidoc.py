import pytest

from tests.markup.helpers import count, outline, read, rewrapped, titles


def test_both_kinds_of_title_nest():
    text = "= Book\nA Writer\n\n[[one]]\n== One ==\nText\n\nInner\n~~~~~\n\nTwo\n----\n## Three"
    assert [(each.title, each.level) for each in outline(text, "asciidoc")] == [
        ("Book", 1),
        ("One", 2),
        ("Inner", 3),
        ("Two", 2),
        ("Three", 2),
    ]


def test_a_section_begins_at_its_anchor():
    text = "== One\nText\n\n[[two]]\n[appendix]\n== Two"
    assert [(each.first_line, each.stop_line) for each in outline(text, "asciidoc")] == [(0, 3), (3, 6)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("----\n== Code\n\n-----\n== Code\n----\n== Tides", ["Tides"]),
        ("====\n----\nleft open\n====\n\n== Tides", ["Tides"]),
        ("////\n== Cut\n////\n// note\n:a: b\n== Tides", ["Tides"]),
        ("```ruby\n# code\n```\n\n== Tides", ["Tides"]),
        ("****\n== Words\n\n[discrete]\n== Aside\n****", ["Aside"]),
        ("+\n\n== Tides", ["Tides"]),
        ("A longer line\n----\n== Code\n----", []),
        ("* item\n+\ncode\n----\nx\n----\n\n== Tides", ["Tides"]),
    ],
)
def test_titles(text, expected):
    assert titles(text, "asciidoc") == expected


@pytest.mark.parametrize(
    "text",
    [
        "= A title of many words\nA Writer\nv1.0\n:toc:\n:about: a long \\\nvalue\n\nText",
        "Title\n^^^^^\nText",
        "  1. Rain fell on the mill\n  all day.\n\n  a. It fell on the old barn too.",
        "Ebb:: . Rain fell on the old mill all day.",
        ". . . and rain fell on the old mill all day.",
        "Rain // fell\nall day.",
        "Write <scheme>://<place>\nthere.",
        ".A block's title of many words\nText",
        "----\n\nx = 1\ny = 2\n\n----",
        " x = 1\ny = 2",
        "* a\n\n  x = 1\n  - y and many more words",
        "[source,ruby]\n\nx = 1\ny = 2",
        "[verse]\n____\nA line\nof verse\n\nand\nmore\n____",
        "[%hardbreaks]\n[quote]\nA line\nof verse",
        ":hardbreaks-option:\n\nA line\nof verse",
        "[plantuml]\n--\na\nb\n--",
        "|===\n|a\n|b\n\nc\nd\n|===",
        "ebb +\nflow",
        "It rose\n// a note\nand fell.",
        "It rose\nifdef::sea[]\nand\nendif::[]\nfell.",
        "* one\n+\ntwo",
        "a term of several words::\nmeans",
        "Run::\n\n  $ make one two three four",
        "xref:a.adoc[a link of many words]",
        "ebb:: out\nflow:: in",
        "Needs:\n* a\n* b",
        '"Go."\n-- Someone',
        "image::a.png[A picture of the mill]",
        "`a literal with many spaces`",
        "footnote:[A note of many words.]",
    ],
)
@pytest.mark.parametrize("width", [16, 72])
def test_left_alone(text, width):
    assert rewrapped(text, "asciidoc", width) == text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("== A\nRain\nfell on *the old* mill.", "== A\nRain fell on *the\nold* mill."),
        ("* Rain fell on the old mill.\n** It\nrose.", "* Rain fell on the\n  old mill.\n** It rose."),
        (". One\n+\nRain\nfell.", ". One\n+\nRain fell."),
        ("ebb::\n\tRain\n\tfell.", "ebb::\n\tRain fell."),
        ("ebb:: Rain fell on the mill.", "ebb:: Rain fell on\n  the mill."),
        ("Rain fell on it -- hard.", "Rain fell on\nit -- hard."),
        ("NOTE: Rain fell on the mill.", "NOTE: Rain fell on\nthe mill."),
        ("[quote,Ann]\n____\nRain\nfell.\n____", "[quote,Ann]\n____\nRain fell.\n____"),
        ("[TIP]\n====\nRain\nfell.\n====", "[TIP]\n====\nRain fell.\n===="),
        ("Rain fell on https://a.b and rose.", "Rain fell on\nhttps://a.b and\nrose."),
    ],
)
def test_refilled(text, expected):
    assert rewrapped(text, "asciidoc", 18) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("the _old *grey*_ m**il**l, `a *b*` [.big]#c# a_b_c", "the old grey mill, a *b* c a_b_c"),
        ("https://example.org/a_b[the _mill_], <<t,a tide>>[[here]] image:a.png[b]", "the mill, a tide"),
        ('"`Rain`" fell.footnote:[Hard.] stem:[x^2] \\*so*', "Rain fell. Hard. *so*"),
        ("|===\n2+|ebb a|*flow*\n|===", "ebb flow"),
    ],
)
def test_reads(text, expected):
    assert read(text, "asciidoc") == expected


def test_markup_is_not_counted():
    assert count(":author: Ann\n// a note\n\n////\nno\n////\n[.lead]\nRain fell.", "asciidoc") == 2
    assert count("== Dawn\n\n1. one\n2. two\n\n'''\n\n____\nthree\n____", "asciidoc") == 4


@pytest.mark.parametrize(("code", "is_left"), [("a\n\n  b", True), ("a\n\nb", False), ("  a", False)])
def test_prose_that_pandoc_takes_for_code_is_left_until_the_next_fence(code, is_left):
    text = f"So it goes:\n----\n{code}\n----\n\nRain\nfell.\n\n----\nc\n----\n\nSnow\nfell."
    new = rewrapped(text, "asciidoc")
    assert ("Rain\nfell." in new) == is_left and "Snow fell." in new
