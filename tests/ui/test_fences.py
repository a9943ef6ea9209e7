"""Markup means nothing inside code."""

import random

import pytest

from editor.markup.fences import LOOK_BACK_LINES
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


async def test_a_fence_far_down_a_long_text(tmp_path):
    async with editing(tmp_path, "x\n" * 3 * LOOK_BACK_LINES + "```\n# no\n```\n# yes\n") as ui:
        await ui.press("ctrl+end")
        assert headings(ui) == ["# yes"]


async def test_fences_follow_edits(tmp_path):
    chance = random.Random(1)
    async with editing(tmp_path, "\n# a\n``\n# b\n```\n# c\n") as ui:
        viewport = ui.app.editor.viewport
        for _ in range(60):
            await ui.press(*chance.choices(["`", "`", "enter", "backspace", "up", "down", "end"], k=2))
            fresh = type(viewport.fences)()
            for index in range(viewport.line_count):
                question = viewport.text, index, "markdown"
                assert viewport.fences.holds(*question) == fresh.holds(*question)
