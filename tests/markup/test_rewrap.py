import random

import pytest

from tests.markup.helpers import rewrapped


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("one\ntwo three four five\n\n", "one two\nthree four\nfive\n\n"),
        ("  one two three\nfour", "  one two\nthree four"),
        ("  one two three", "  one two\n  three"),
        ("- one two three\n- four\n  five", "- one two\n  three\n- four five"),
        ("> 10. one two three", "> 10. one\n>     two\n>     three"),
        ("> one\n> two\n>\n> three", "> one two\n>\n> three"),
        ("# a long long heading\none\ntwo", "# a long long heading\none two"),
        ("```\na\nb\n```\nc\nd", "```\na\nb\n```\nc d"),
        ("one  \ntwo\\\\\nthree", "one  \ntwo\\\\\nthree"),
        ("rose 5%\nso", "rose 5% so"),
        ("a `b c d e f` g", "a\n`b c d e f`\ng"),
        ("`a\nb` c\nd", "`a\nb` c d"),
        ("[^1]: one two three", "[^1]: one\n    two\n    three"),
        ("> [!NOTE]\n> a\n> b", "> [!NOTE]\n> a b"),
        ("::: x\na\nb\n:::", "::: x\na b\n:::"),
        ("一二三四「あっ」と", "一二三四\n「あっ」と"),
        ("aaaaa bbbbb - c", "aaaaa\nbbbbb - c"),
        ("page\n12. Then", "page 12.\nThen"),
        ("a unbreakablylong b", "a\nunbreakablylong\nb"),
        ("aaaaaaa b\xa0cccc", "aaaaaaa\nb\xa0cccc"),
        ("e\u0301" * 5 + " abcde", "e\u0301" * 5 + " abcde"),
        ("船は六\n時に出た。彼女", "船は六時に\n出た。彼女"),
        ("dit : « Non ! »", "dit :\n« Non ! »"),
        ("aaaaa bbbbb ?", "aaaaa\nbbbbb ?"),
        ("Да, говорю. — Нет", "Да,\nговорю. —\nНет"),
        ("он\n— я", "он — я"),
        ("* * *\n- \n", "* * *\n- \n"),
    ],
)
def test_rewrapping_to_eleven_cells(before, after):
    assert rewrapped(before, "markdown", 11) == after


@pytest.mark.parametrize("syntax", ["markdown", "plain"])
@pytest.mark.parametrize(
    "text",
    [
        "\u3000\u3000雨停了。\n\u3000\u3000街上没有人。",
        "— Привет, — сказал он.\n— Здравствуй.",
        "・りんご\n・みかん",
        "a) first\nb) second",
        "(1) first\n(2) second",
        "  Port     Depth\n------   -------\n Dover        12",
    ],
)
def test_paragraphs_speeches_and_items_with_no_blank_line_between_stay_apart(syntax, text):
    assert rewrapped(text, syntax) == text


def test_a_latex_comment_after_a_number_never_swallows_the_next_line():
    assert rewrapped("x = 5% why\nmore", "latex") == "x = 5% why\nmore"


@pytest.mark.parametrize("syntax", ["markdown", "plain"])
def test_chinese_is_joined_with_no_spaces(syntax):
    assert rewrapped("她说：\n“雨停了。”\n他没回答。", syntax) == "她说：“雨停了。”他没回答。"


@pytest.mark.parametrize(
    "text",
    [
        "Tides\n=====",
        "name    depth\nDover   12",
        "-- \nMara",
        "#!/bin/sh\n\necho a\necho b",
        "Chapter 1\nRain.",
    ],
)
def test_plain_text_that_is_no_prose_stays(text):
    assert rewrapped(text, "plain") == text


@pytest.mark.parametrize("syntax", ["markdown", "plain"])
def test_words_are_kept_and_a_second_rewrap_changes_nothing(syntax):
    rng = random.Random(2)
    vocabulary = ["a", "tide", "harbourmaster", "Zoë", "-", "1.", "#", "—", "“so”", "end."]
    for _ in range(500):
        lines = [
            rng.choice(["", "- ", "  "]) + "The " + " ".join(rng.choices(vocabulary, k=12)) for _ in range(3)
        ]
        width_cells = rng.randrange(1, 60)
        once = rewrapped("\n".join(lines), syntax, width_cells)
        assert once.split() == " ".join(lines).split()
        assert rewrapped(once, syntax, width_cells) == once


@pytest.mark.parametrize("syntax", ["markdown", "plain"])
def test_no_character_is_lost_whatever_the_markup(syntax):
    rng = random.Random(3)
    pieces = [
        "a",
        " ",
        "  ",
        "\t",
        "\n",
        "%",
        "\\",
        "- ",
        "2. ",
        "[ ] ",
        "船",
        "。",
        "#",
        "```",
        "\xa0",
        "\f",
        "> ",
    ]
    for _ in range(3000):
        text = "".join(rng.choices(pieces, k=rng.randrange(20)))
        result = rewrapped(text, syntax, rng.randrange(1, 12)).replace("\n", "")
        assert [c for c in result if c not in " \t>"] == [c for c in text if c not in " \t>\n"]
