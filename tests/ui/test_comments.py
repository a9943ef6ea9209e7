"""Toggling a comment."""

import pytest

from tests.ui.helpers import editing

TOGGLE = "ctrl+underscore"


@pytest.mark.parametrize(
    ("name", "plain", "commented"),
    [
        ("a.md", "One\r\n\r\ntwo.", "<!-- One\r\n\r\ntwo. -->"),
        ("a.md", "", "<!--  -->"),
        ("a.py", "  if a:\n\n    # b", "  # if a:\n\n  #   # b"),
        ("a.tex", "One % aside\ntwo.", "% One % aside\n% two."),
        ("a.org", "#+title: Tides", "# #+title: Tides"),
        ("a.adoc", "One\ntwo.", "// One\n// two."),
        ("a.typ", "#let a = {\n  1\n}", "// #let a = {\n//   1\n// }"),
        ("a.md", "|a|b|\n|-|-|", "<!-- |a|b|\n|-|-| -->"),
        ("a.css", "a {}", "/* a {} */"),
        ("crontab.x1Y", "0 * * * * a", "# 0 * * * * a"),
        ("git-rebase-todo", "pick 1234 a\npick 5678 b", "# pick 1234 a\n# pick 5678 b"),
        ("COMMIT_EDITMSG", "  indented", "#   indented"),
    ],
)
async def test_toggling_twice_changes_nothing(tmp_path, name, plain, commented):
    async with editing(tmp_path, plain, name=name) as ui:
        await ui.press("ctrl+a", TOGGLE)
        assert ui.text == commented
        await ui.press(TOGGLE)
        assert ui.text == plain
        await ui.press("ctrl+z")
        assert ui.text == commented


async def test_the_cursor_keeps_its_letter_and_any_line_ends_a_long_comment(tmp_path):
    async with editing(tmp_path, "<!-- one\ntwo\nthree -->\n\nfour") as ui:
        await ui.press("down", TOGGLE, "ctrl+end", TOGGLE, "!", "left", "left", TOGGLE, "?")
        assert ui.text == "one\ntwo\nthree\n\nfou?r!"


@pytest.mark.parametrize(
    ("name", "text", "told"),
    [
        ("a.txt", "\nPlain.", "no way"),
        ("a.rst", "One\ntwo.", "would be printed"),
        ("a.rst", "- one\n- two", "would be printed"),
        ("a.adoc", "One\ntwo.", "would be printed"),
        ("a.adoc", "++++\n<hr>\n++++", "would be printed"),
        ("a.org", "\\[\nx\n\\]", "would be printed"),
        ("a.typ", '#text("one\ntwo\nthree")', "would be printed"),
        ("a.md", "---\ntitle: Tides\n---", "would be printed"),
        ("a.md", "|a|b|\n|-|-|\n|c|d|", "would be printed"),
        ("a.md", "```\ncode\n```", "verbatim"),
        ("a.md", "\nOne <!-- aside --> two.", "inside another"),
    ],
)
async def test_where_a_comment_would_not_work_it_says_so(tmp_path, name, text, told):
    async with editing(tmp_path, text, name=name) as ui:
        await ui.press("down", TOGGLE)
        assert ui.text == text and told in ui.notices
