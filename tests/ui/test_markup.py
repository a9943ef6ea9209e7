"""The editor asks the Markup: styling, rewrapping, lists and counts."""

import random

import pytest

from editor.markup.scanned_text import LOOK_BACK_LINES
from tests.markup.helpers import count, kinds, read
from tests.ui.helpers import editing


def headings(ui):
    colour = ui.app.palette.roles["heading"].color
    segments = (segment for strip in ui.strips[:-2] for segment in strip)
    return [each.text for each in segments if each.style.color == colour and each.text.strip()]


@pytest.mark.parametrize(
    ("name", "text", "styled"),
    [
        ("a.md", "\n```sh\n# no\n\n# no\n```\n# yes\n", ["# yes"]),
        ("a.md", "\n````\n```\n# no\n~~~~\n# no\n````\n# yes\n", ["# yes"]),
        ("a.md", "\n```code``` here\n# yes\n", ["# yes"]),
        ("a.tex", "\n\\begin{verbatim}\n\\part{no}\n\\end{verbatim}\n\\part{yes}\n", ["\\part{yes}"]),
    ],
)
async def test_a_heading_inside_a_fence_is_plain(tmp_path, name, text, styled):
    async with editing(tmp_path, text, name=name) as ui:
        assert headings(ui) == styled


async def test_a_fence_that_opens_far_above_the_window(tmp_path):
    async with editing(tmp_path, "```\n" + "x\n\n" * 3 * LOOK_BACK_LINES + "# no\n```\n# yes\n") as ui:
        await ui.press("ctrl+end")
        await ui.until(lambda: headings(ui) == ["# yes"])
        assert "# no" in ui.screen


async def test_scanning_and_counting_follow_edits(tmp_path):
    chance = random.Random(1)
    keys = ["`", "`", "-", "w", "space", "enter", "backspace", "up", "down", "end", "ctrl+z"]
    async with editing(tmp_path, "\n# a\n``\n\n# b c\n```\n\n# c\n\nd e\n") as ui:
        viewport = ui.app.editor.viewport
        for _ in range(60):
            await ui.press(*chance.choices(keys, k=2))
            scanned = [viewport.scanned.line(index).kind for index in range(viewport.line_count)]
            assert scanned == kinds(ui.text, "markdown")
            assert ui.app.buffer.word_count() == count(ui.text, "markdown")


# For each format: what must stay as it is, and what may open a paragraph of prose.
FORMATS = {
    "a.md": (["```\nx = 1\n\ny\nz\n```", "# A b", "a | b\n-|-\nc | d", "    x\n    y"], ["", "- ", "> "]),
    "a.rst": (["Title\n^^^^^\nText", "Code::\n\n  x\n  y", "| a\n| b"], ["", "- ", ".. note:: "]),
    "a.adoc": (["== A\nText", "----\nx\n\ny\nz\n----", "a +\nb"], ["", "* ", "NOTE: "]),
    "a.org": (["#+title: A\n#+date: B", "#+begin_src\nx\n\ny\nz\n#+end_src"], ["", "- ", "[fn:1] "]),
    "a.txt": (["Tides\n-----", "a    b\nc    d"], ["", "- ", "> "]),
    "a.tex": (["\\begin{verbatim}\nx\n\ny\nz\n\\end{verbatim}", "It rose % check\nand fell."], [""]),
}


@pytest.mark.parametrize("name", FORMATS)
async def test_rewrapping_all_refills_the_prose_and_nothing_else(tmp_path, name):
    chance, (fixed, openers) = random.Random(name), FORMATS[name]
    words = ["tide", "harbourmaster", "Zoë", "-", "1.", "“so”", "end.", "*very", "much*", "a", "=", "the"]
    if name == "a.org":  # whose emphasis is never broken, however long
        words.remove("*very")
    async with editing(tmp_path, "", name=name) as ui:
        syntax = ui.app.document.syntax
        for _ in range(6):
            kept = chance.sample(fixed, 2)
            prose = [chance.choice(openers) + " ".join(["The", *chance.choices(words, k=40)]) for _ in kept]
            text = "\n\n".join([prose[0], "Then.", kept[0], prose[1], "Then.", kept[1]]) + "\n"
            await ui.press("ctrl+a")
            await ui.paste(text)
            await ui.press("ctrl+a", "alt+q")
            assert max(map(len, ui.text.split("\n"))) <= ui.app.config.rewrap_width
            assert all(f"\n\n{each}\n" in ui.text for each in kept)
            assert read(ui.text, syntax) == read(text, syntax)
            await ui.press("ctrl+z")
            assert ui.text == text


async def test_rewrap_knows_a_fence_that_opened_above_and_says_so(tmp_path):
    async with editing(tmp_path, text := "```\n\nx = 1\ny = 2\n\n```\n") as ui:
        await ui.press("down", "down", "alt+q")
        assert (ui.text, ui.notices) == (text, "Left 2 lines alone: code.")


@pytest.mark.parametrize(("indent", "is_refilled"), [(3, True), (6, False)])
async def test_a_note_is_broken_only_if_its_next_paragraph_agrees_on_the_indent(
    tmp_path, indent, is_refilled
):
    text = f".. note::{' rain' * 30}\n\n{' ' * indent}Go.\n"
    async with editing(tmp_path, text, name="a.rst") as ui:
        await ui.press("alt+q")
        assert (ui.text != text) == is_refilled


async def test_the_cursor_keeps_its_letter_when_paragraphs_above_it_are_rewrapped(tmp_path):
    async with editing(tmp_path, "a\r\nb\r\n\r\nc\r\nd e\r\n") as ui:
        await ui.press(*["shift+down"] * 4, "shift+right", "alt+q")
        assert (ui.text, ui.app.cursor) == ("a b\r\n\r\nc d e\r\n", (2, 3))


async def test_in_source_code_only_selected_lines_are_joined(tmp_path):
    async with editing(tmp_path, text := "# one\n# two\n# three\nx = 1\n", name="a.py") as ui:
        await ui.press("alt+q")
        assert ui.text == text and "Select the lines" in ui.notices
        await ui.press("shift+down", "shift+down", "alt+q")
        assert ui.text == "# one two\n# three\nx = 1\n"


@pytest.mark.parametrize(
    ("name", "before", "keys", "after"),
    [
        ("a.md", "- a\n  - b\n- c\n  d\n\nEnd", ["alt+down"], "- c\n  d\n- a\n  - b\n\nEnd"),
        ("a.md", "- a\n  - b\n  - c\n- d", ["down", "alt+down", "alt+down"], "- a\n  - c\n  - b\n- d"),
        ("a.md", "1. a\n\n   b\n\n2. c\n", ["ctrl+end", "up", "alt+up"], "1. c\n\n2. a\n\n   b\n"),
        ("a.md", "- a\n- b\n- c", ["shift+down", "shift+end", "alt+down"], "- c\n- a\n- b"),
        ("a.md", "- a\n\nb\n", ["alt+down"], "b\n\n- a\n"),
        (
            "a.tex",
            "\\begin{itemize}\n\\item a\n% why\n\\item b\n\\end{itemize}\n",
            ["down", "alt+down"],
            "\\begin{itemize}\n\\item b\n\\item a\n% why\n\\end{itemize}\n",
        ),
        ("a.txt", "• a\n• b\n", ["alt+down"], "• b\n• a\n"),
    ],
)
async def test_an_item_moves_within_its_list(tmp_path, name, before, keys, after):
    async with editing(tmp_path, before, name=name) as ui:
        await ui.press(*keys)
        assert ui.text == after


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("1. a\n2. b", "1. a\n    1. b"),
        ("1. a\n    1. b\n       more\n2. c", "1. a\n    1. b\n       more\n    2. c"),
        ("> - a\n> - b", "> - a\n>     - b"),
    ],
)
async def test_tab_makes_an_item_a_nested_one(tmp_path, before, after):
    async with editing(tmp_path, before, name="a.md") as ui:
        await ui.press("ctrl+end", "tab", "x")
        assert ui.text == after + "x"


async def test_replacing_all_tells_both_what_it_did_and_what_it_left(tmp_path):
    async with editing(tmp_path, "[ab](ab.md)", name="a.md") as ui:
        await ui.press("ctrl+f", "a", "b", "tab", "x", "alt+a")
        assert ui.text == "[x](ab.md)"
        assert "Replaced 1 match" in ui.notices and "Left 1 match alone" in ui.notices


FENCE = "```\na\n\nb\n\nc\n```"


@pytest.mark.parametrize(
    ("name", "before", "line", "key", "after"),
    [
        ("a.md", f"One\n\n{FENCE}\n\nTwo\n", 0, "alt+down", f"{FENCE}\n\nOne\n\nTwo\n"),
        ("a.md", f"One\n\n{FENCE}\n\nTwo", 10, "alt+up", f"One\n\nTwo\n\n{FENCE}"),
        ("a.md", f"One\n\n{FENCE}\n", 3, "alt+up", f"{FENCE}\n\nOne\n"),
        ("a.md", "```\n\na\n\nb\n\n```\n", 2, "alt+down", "```\n\nb\n\na\n\n```\n"),
        ("a.md", "- a\n\n  b\n\nEnd\n", 0, "alt+down", "End\n\n- a\n\n  b\n"),
        ("a.md", "- z\n\n- a\n\n  b\n\nEnd\n", 2, "alt+down", "- z\n\nEnd\n\n- a\n\n  b\n"),
        ("a.md", "One\n\n<!-- a\n\nb -->\n", 0, "alt+down", "<!-- a\n\nb -->\n\nOne\n"),
        ("a.rst", "One\n\nSo::\n\n  a\n\nTwo\n", 0, "alt+down", "So::\n\n  a\n\nOne\n\nTwo\n"),
        ("a.md", "---\ntitle: Tides\n---\n\nOne\n", 4, "alt+up", None),
        ("a.tex", "\\begin{document}\n\nOne\n\n\\end{document}\n", 2, "alt+down", None),
    ],
)
async def test_a_moved_paragraph_never_enters_or_splits_markup(tmp_path, name, before, line, key, after):
    async with editing(tmp_path, before, name=name) as ui:
        await ui.press(*["down"] * line, key)
        assert (ui.text, "Not moved" in ui.notices) == (after or before, after is None)


async def test_enter_continues_no_list_inside_code(tmp_path):
    async with editing(tmp_path, "```\n  - a\n```") as ui:
        await ui.press("down", "end", "enter")
        assert ui.text == "```\n  - a\n  \n```"


@pytest.mark.parametrize(
    ("text", "left"), [("本を読んだ", "本を読"), ("她推开窗", "她推开"), ("あのテスト", "あの")]
)
async def test_deleting_a_word_of_chinese_or_japanese(tmp_path, text, left):
    async with editing(tmp_path, text) as ui:
        await ui.press("end", "ctrl+w")
        assert ui.text == left


async def test_the_status_line_the_selection_and_the_panel_agree(tmp_path):
    async with editing(tmp_path, "<!--\n\nnot this\n\n-->\n\n# Dawn\n\n", size=(120, 30)) as ui:
        await ui.press("ctrl+end")
        await ui.paste("- She waited—nobody *came*\n- 雨停了。\n")
        assert "8 words" in ui.status
        await ui.press("ctrl+a")
        assert "8 of 8 words" in ui.status
        await ui.press("ctrl+end", "shift+up")
        assert "3 of 8 words" in ui.status
        await ui.press("ctrl+t")
        assert "added 7 words" in ui.screen
