"""Markdown, with markdown-it-py as the judge."""

import random
import re

import pytest
from markdown_it import MarkdownIt

from tests.markup.helpers import count, outline, read, rewrapped

PREFIXES = ["", "", "", "", " ", "  ", "    ", "\t", "> ", ">", "- ", "* ", "1. ", "2) ", "  - "]
BLOCKS = "text|more words|# H|## I ##|===|---|```|~~~|````|<pre>|</pre>|<div>|</details>|<!--|-->|<b>|$$|||"
WORDS = (
    "tide sea *so* **very much** `a  b` [a link](x) - + 1. # > = --- \\ <b> <div> ``` | $x y$ & [a]: <!-- -->"
)


@pytest.mark.parametrize(
    "text",
    [
        "---\ntitle: Tides\ndraft: true\n---",
        "+++\na = 1\n\nb = 2\nc = 3\n+++",
        "```\n\nx = 1\ny = 2\n\n```",
        "    x = 1\n    y = 2",
        "[^1]: First.\n[^2]: Second.",
        "::: {.aside}\nMind it.\n:::",
        "a | b\n--|--\n1 | 2",
        "$$\nx\ny\n$$",
        "\\begin{align}\nx\ny\n\\end{align}",
        "Term\n: Its meaning.",
        "| The sea\n| was calm",
        "!!! note\n    Mind it.\n    Do.",
        "Title: Tides\nDate: today",
        "[a]: one\n[b]: two",
        "a. one\nb. two",
        "<div>\none\ntwo\n</div>",
    ],
)
def test_what_is_not_prose_is_not_rewrapped(text):
    assert rewrapped(text, "markdown") == rewrapped(text, "markdown", 14) == text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("雨停了，她推开窗。街上没有人。", 12),
        ("She waited—nobody came—and left.", 6),
        ("a well-known, 3.5 mile walk -- it's so", 7),
        ("# Dawn\n\n- one\n- two\n\n* * *\n\n> three", 4),
        ("---\ntitle: The Tides\n---\n\nRain fell.", 2),
        ("<!-- to do:\n\nmore -->\nRain <!-- really? --> fell.", 2),
        ("1. [Rain](http://a.b 'it did')[^1] $x + y$ fell.\n2. [x] Done", 3),
        ("|a|b|\n|-|-|\n|c|d|", 4),
    ],
)
def test_counts(text, words):
    assert count(text, "markdown") == words


def test_reading():
    text = "> un*believ*able **_so_** 2 * 3 a_b_c `*x*` \\*y &amp; ![a *cat*](c.png) [[Tides]] [sic]"
    assert read(text, "markdown") == "unbelievable so 2 * 3 a_b_c *x* *y & a cat Tides [sic]"


def test_the_outline_is_that_of_commonmark():
    chance, judge = random.Random(1), MarkdownIt()
    for _ in range(2000):
        lines = [
            "".join(chance.choices(PREFIXES, k=chance.randrange(3))) + chance.choice(BLOCKS.split("|"))
            for _ in range(chance.randint(1, 7))
        ]
        text = "\n".join(["", *lines])  # so that it has no front matter
        headings = [each for each in judge.parse(text) if each.type == "heading_open"]
        listed = outline(text, "markdown", for_reader=True)
        found = [(each.first_line, f"h{each.level}", each.first_line == each.stop_line) for each in listed]
        assert found == [(each.map[0], each.tag, each.level > 0) for each in headings], text


def test_commonmark_reads_the_same_after_a_rewrap():
    chance, judge, changed = random.Random(2), MarkdownIt().enable("table"), 0

    def meaning(text):
        parts = re.split(r"(?s)(<code.*?</code>)", judge.render(text))
        return [part if at % 2 else part.split() for at, part in enumerate(parts)]

    for _ in range(1500):
        lines = [
            chance.choice(PREFIXES)
            + " ".join(chance.choices(WORDS.split(" ") + ["word"] * 20, k=chance.randrange(7)))
            for _ in range(chance.randint(1, 5))
        ]
        new = rewrapped(text := "\n".join(lines), "markdown", chance.randrange(8, 50))
        assert meaning(new) == meaning(text), text
        changed += new != text
    assert changed > 500


def test_a_space_or_a_line_end_after_a_bare_command_stays_what_it_is():
    assert rewrapped("So \\TeX is \\dots\nand so on", "markdown", 4) == "So \\TeX is \\dots\nand\nso\non"
    assert rewrapped("So \\dots\non", "markdown") == "So \\dots\non"
