import random

import pytest

from editor.markup.rewrap import rewrap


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
        ("a % a long comment\nb", "a % a long comment\nb"),
        ("it rose 5%\nso", "it rose 5%\nso"),
        ("aaaaa bbbbb - c", "aaaaa\nbbbbb - c"),
        ("page\n12. Then", "page 12.\nThen"),
        ("a unbreakablylong b", "a\nunbreakablylong\nb"),
        ("aaaaaaa b\xa0cccc", "aaaaaaa\nb\xa0cccc"),
        ("e\u0301" * 5 + " abcde", "e\u0301" * 5 + " abcde"),
        ("船は六\n時に出た。彼女", "船は六時に\n出た。彼女"),
        ("* * *\n- \n", "* * *\n- \n"),
    ],
)
def test_rewrapping_to_eleven_cells(before, after):
    assert rewrap(before.split("\n"), 11) == after.split("\n")


def test_a_latex_comment_after_a_number_never_swallows_the_next_line():
    assert rewrap(["x = 5% why", "more"], 40, "latex") == ["x = 5% why", "more"]


def test_words_are_kept_and_a_second_rewrap_changes_nothing():
    rng = random.Random(2)
    vocabulary = ["a", "tide", "harbourmaster", "Zoë", "-", "1.", "#", "—", "“so”", "end."]
    for _ in range(500):
        lines = [
            rng.choice(["", "- ", "  "]) + "The " + " ".join(rng.choices(vocabulary, k=12)) for _ in range(3)
        ]
        width_cells = rng.randrange(1, 60)
        once = rewrap(lines, width_cells)
        assert " ".join(once).split() == " ".join(lines).split()
        assert rewrap(once, width_cells) == once


def test_no_character_is_lost_whatever_the_markup():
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
        result = "".join(rewrap(text.split("\n"), rng.randrange(1, 12)))
        assert [c for c in result if c not in " \t>"] == [c for c in text if c not in " \t>\n"]
