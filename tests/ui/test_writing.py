"""Commands as before, keys, after. `|` is the cursor and `^` the selection's other end."""

import random

import pytest

from editor.ui.view.viewport import Place, Viewport
from tests.ui.helpers import editing

CASES = [
    ("one| two", "ctrl+right", "one two|"),
    ("one two|", "ctrl+left ctrl+shift+left", "|one ^two"),
    ("a|\nb", "right", "a\n|b"),
    ("o^ne t|wo", "left", "o|ne two"),
    ("o^ne t|wo", "X", "oX|wo"),
    ("long li|ne\nab\nlong line", "down down", "long line\nab\nlong li|ne"),
    ("a|b", "down", "ab|"),
    ("  ab|c", "home", "  |abc"),
    ("  ab|c", "home home", "|  abc"),
    ("a|\nb\n\nc\n\nd", "ctrl+down ctrl+down", "a\nb\n\nc\n\n|d"),
    ("a\nb\n\nc|", "ctrl+up ctrl+up", "|a\nb\n\nc"),
    ("a|b\nc", "ctrl+a", "^ab\nc|"),
    ("a\n|b", "backspace", "a|b"),
    ("a|\nb", "delete", "a|b"),
    ("|a", "backspace end delete", "a|"),
    ("one two|", "ctrl+w", "one |"),
    ("|one two", "ctrl+delete", "| two"),
    ("a|", "alt+x ctrl+u f9", "a|"),
    ("- milk|", "enter", "- milk\n- |"),
    ("9. nine|", "enter t", "9. nine\n10. t|"),
    ("- milk|", "enter enter", "- milk\n\n|"),
    ("- milk|", "ctrl+j", "- milk\n|"),
    ("- mi|lk", "tab", "    - mi|lk"),
    ("    - mi|lk", "shift+tab", "- mi|lk"),
    ("a|b", "tab", "a   |b"),
    ("^a\n\nb\n|c", "tab", "^    a\n\n    b\n|c"),
    ("^one| two", "ctrl+x end ctrl+v ctrl+v", " twooneone|"),
    ("a\nb|\nc\n", "ctrl+x down ctrl+v", "a\nc\nb\n|"),
    ("^ab|", "ctrl+c end ctrl+v", "abab|"),
    ("one\ntw|o\nthree\n\nfour\n", "alt+q", "one tw|o three\n\nfour\n"),
    ("a\n\nb|b\n\nc\n", "alt+up", "b|b\n\na\n\nc\n"),
    ("a|a\n\nb\n\nc\n", "alt+down", "b\n\na|a\n\nc\n"),
    ("a|a\n\nb\n\nc\n", "alt+down alt+down", "b\n\nc\n\na|a\n"),
    ("a\n\nb|b", "alt+up", "b|b\n\na"),
    ("a|\n\nb\n", "alt+up", "a|\n\nb\n"),
    ("# A\n\na|\n\n## A1\n\n# B\n\nb\n\n# C\n", "alt+shift+down", "# B\n\nb\n\n# A\n\na|\n\n## A1\n\n# C\n"),
    ("# A\n\n# B|\n\n# C\n", "alt+shift+up", "# B|\n\n# A\n\n# C\n"),
    ("# A\n\n## a|\n\n# B\n", "alt+shift+down", "# A\n\n## a|\n\n# B\n"),
    ("|\u0301", "e x", "e\u0301x|"),
]


def position(text, offset):
    return text.count("\n", 0, offset), offset - text.rfind("\n", 0, offset) - 1


def parse(marked):
    text = marked.replace("|", "").replace("^", "")
    anchor = position(text, marked.replace("|", "").index("^")) if "^" in marked else None
    return text, position(text, marked.replace("^", "").index("|")), anchor


@pytest.mark.parametrize(("before", "keys", "after"), CASES)
async def test_command(tmp_path, before, keys, after):
    text, cursor, anchor = parse(before)
    async with editing(tmp_path, text) as ui:
        ui.app.buffer_changed(cursor, anchor=anchor)
        await ui.press(*keys.split())
        place = ui.app.tab.place
        assert (ui.text, place.cursor, place.selection and place.anchor) == parse(after)


async def test_undo_takes_back_phrases_and_redo_returns_them(tmp_path):
    typed = "Call me Ishmael. Some years ago, never mind how long, I went to sea."
    async with editing(tmp_path, "") as ui:
        await ui.type(typed)
        steps = 0
        while ui.text:
            await ui.press("ctrl+z")
            steps += 1
            assert typed.startswith(ui.text) and steps < 10
        assert steps > 1
        await ui.press(*["ctrl+y"] * (steps + 1))
        assert ui.text == typed
        assert "Nothing to redo" in ui.notices


async def test_a_moved_paragraph_keeps_its_identity(tmp_path):
    async with editing(tmp_path, "a\n\nb\n\nc\n") as ui:
        identity = ui.app.buffer.paragraph_at(0).id
        await ui.press("alt+down")
        assert ui.app.buffer.paragraph_at(2).id == identity


async def test_clicks_select_a_word_a_paragraph_and_a_drag(tmp_path):
    async with editing(tmp_path, "one two three\nfour\n\nfive") as ui:
        place, (x, y) = ui.app.tab.place, ui.find("two")
        await ui.click(x + 1, y, times=2)
        assert place.selection == ((0, 4), (0, 7))
        await ui.click(x, y, times=3)
        assert place.selection == ((0, 0), (1, 4))
        await ui.click(x + 2, y, to=(x - 2, y + 1))
        assert place.selection == ((0, 6), (1, 2))
        await ui.click(x - 3, y + 3, shift=True)
        assert place.selection == ((0, 6), (3, 1))
        await ui.click(0, 15)
        assert (place.cursor, place.selection) == ((3, 4), None)


async def test_wheel_scrollbar_and_pages_scroll(tmp_path):
    async with editing(tmp_path, "".join(f"line {n}.\n" for n in range(1000))) as ui:
        await ui.wheel(10, 5, 2)
        assert "line 6." in ui.rows[0]
        assert ui.app.cursor == (0, 0)
        await ui.click(79, 3, to=(79, 21))
        assert "line 999." in ui.screen
        assert ui.rows[21].endswith("▐")
        await ui.press("ctrl+home", "pagedown", "pagedown", "pageup")
        assert ui.app.cursor == (20, 0)
        assert ui.styled("cursor")


async def test_the_screen_follows_random_editing(tmp_path):
    rng = random.Random(7)
    keys = [
        "a",
        "b",
        "space",
        "日",
        "enter",
        "backspace",
        "delete",
        "up",
        "down",
        "left",
        "right",
        "end",
        "ctrl+z",
    ]
    keys += [
        "shift+up",
        "shift+right",
        "ctrl+x",
        "ctrl+v",
        "ctrl+w",
        "pagedown",
        "alt+up",
        "alt+q",
        "tab",
        "ctrl+y",
    ]
    async with editing(tmp_path, "some words to wrap " * 9 + "\r\n\r\nb\rc\n\n" * 9, size=(30, 12)) as ui:
        viewport = ui.app.editor.viewport
        for _ in range(60):
            await ui.press(*rng.choices(keys, k=8))
            fresh = Viewport(ui.app.buffer, viewport.markup, Place(top=viewport.place.top))
            fresh.resize(viewport.width, viewport.height)
            assert [(*row[:3], row[3].text) for row in viewport.rows()] == [
                (*row[:3], row[3].text) for row in fresh.rows()
            ]
            assert viewport.row_of(ui.app.cursor) is not None
