import pytest

from tests.markup.helpers import count, kinds, outline, read, rewrapped, titles


def levels(text):
    return [(each.title, each.level, each.first_line) for each in outline(text, "rst")]


def test_levels_follow_the_order_in_which_adornments_appear():
    text = "=====\n Book\n=====\n\nOne\n^^^\nText\n\nInner\n=====\n\nTwo\n^^^\n"
    assert levels(text) == [("Book", 1, 0), ("One", 2, 4), ("Inner", 3, 8), ("Two", 2, 11)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1. Tides\n========", ["1. Tides"]),
        (":mod:`sea` --- tides\n====================", [":mod:`sea` --- tides"]),
        (".. _tides:\nTides\n=====\nEbb\n---", ["Tides", "Ebb"]),
        ("A short underline\n====", ["A short underline"]),
        ("潮汐\n====", ["潮汐"]),
        ("Code::\n\nTides\n=====", ["Tides"]),
        ("Code::\n\n=====\nTides\n=====", ["Tides"]),
        ("== ==\nleft open\n\nTides\n=====", ["Tides"]),
        ("Too short\n==", []),
        ("Rain.\n\n----\n\nSun.", []),
        ("Code::\n\n  Tides\n  =====", []),
        ("..\n   Tides\n   =====", []),
        ("==  ==\na   b\n==  ==\nc   d\n\ne   f\n------\n==  ==", []),
        ("\f\n..\n   a comment", []),
    ],
)
def test_titles(text, expected):
    assert titles(text, "rst") == expected


def test_a_title_is_not_joined_to_its_text():
    assert rewrapped("Title\n^^^^^\nText", "rst") == "Title\n^^^^^\nText"


@pytest.mark.parametrize(
    "text",
    [
        "a term of several words\n   means",
        "one two\nthree\n    four",
        "Code::\n\n  x = 1\n  y = 2",
        "- Code::\n\n    x = 1\n    y = 2",
        "Mail::\n\n> x\n> y",
        ">>> 1 + 1\n2",
        "| A line\n| of verse",
        "+---+\n| a |\n+---+",
        "==  ==\na   b\n\nc   d\ne   f\n==  ==",
        "-a  all\n-b  both",
        ".. a comment\n   goes on\n\n   and\n   on",
        "\f\n..\n   mode: rst\n   width: 70",
        ".. code-block:: python\n   :linenos:\n\n   x = 1\n   y = 2",
        ".. math::\n\n   a\n   b",
        ".. toctree::\n\n   one\n   two",
        ".. mermaid::\n\n   a\n   b",
        ".. function:: one(a)\n              two(b)",
        ".. note:: Mind\n   :class: wide",
        ".. glossary::\n\n   ebb\n   flow\n      tides",
        ".. _tides: a long\n   address",
        ":a: Rain\n  fell.\n\n  Go.",
        ":a: b\n:c: d",
        ".. note:: Rain fell on it.\n\n      Go.",
        ".. note:: Go\n   on.\n\n      Quoted.",
        "A. Einstein was here once\nand left",
        "1. one two three four five\n1. six",
        "- one two three four five\nsix",
        "Needs:\n- a\n- b",
        "  Go.\n\n  -- Someone with a long name",
        "``a literal with many spaces``",
        "a ``b\nc`` d",
        "ebb\\\nflow",
    ],
)
@pytest.mark.parametrize("width", [16, 72])
def test_left_alone(text, width):
    assert rewrapped(text, "rst", width) == text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Rain\nfell on *the old* mill.", "Rain fell on *the\nold* mill."),
        ("- Rain fell on the old mill.\n- It\n  rose.", "- Rain fell on the\n  old mill.\n- It rose."),
        ("9. Rain fell on the mill.\n10. It\n    rose.", "9. Rain fell on\n   the mill.\n10. It rose."),
        ("* - Rain fell on the mill.", "* - Rain fell on\n    the mill."),
        ("Go.\n\n    Rain fell on the mill.", "Go.\n\n    Rain fell on\n    the mill."),
        ("term\n  Rain fell on the old mill.", "term\n  Rain fell on the\n  old mill."),
        (".. note::\n\n   Rain\n   fell.", ".. note::\n\n   Rain fell."),
        (".. tip:: Rain fell on\n  the mill.", ".. tip:: Rain fell\n  on the mill."),
        (".. tip:: Rain fell on it.", ".. tip:: Rain fell\n   on it."),
        (".. [1] Rain fell on it.\n\n   Go.", ".. [1] Rain fell\n   on it.\n\n   Go."),
        (".. tip:: Rain\n   fell\n\nGo.", ".. tip:: Rain fell\n\nGo."),
        (".. topic:: A\n   :class: b\n\n   Rain\n   fell.", ".. topic:: A\n   :class: b\n\n   Rain fell."),
        (":param x: Rain fell on it\n:type: y\n\nGo.", ":param x: Rain\n   fell on it\n:type: y\n\nGo."),
        ("Rain fell on mills - and rose.", "Rain fell on\nmills - and rose."),
        ("See\nthis::\n\n  a\n  b\n\nIt\nrose.", "See this::\n\n  a\n  b\n\nIt rose."),
    ],
)
def test_refilled(text, expected):
    assert rewrapped(text, "rst", 18) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("the *old* **mill** ``a*b*``", "the old mill a*b*"),
        ("`the\nmill <https://example.org>`_, :ref:`a tide <t>`, :func:`~ebb`", "the mill, a tide, ebb"),
        ("Rain [#]_ fell :math:`x^2` \\*hard\\* on H\\ :sub:`2`\\ O", "Rain fell *hard* on H2O"),
        ("2 * 3 * 4 and a_b", "2 * 3 * 4 and a_b"),
    ],
)
def test_reads(text, expected):
    assert read(text, "rst") == expected


def test_markup_is_not_counted():
    assert count(".. a comment\n\n.. _t:\n\n.. image:: a.png\n   :alt: b\n\nRain fell.", "rst") == 2
    assert count("Dawn\n====\n\n1. one\n#. two\n\n----\n\n   three", "rst") == 4
    assert kinds("Code::\n\n  x", "rst") == ["prose", "blank", "verbatim"]
