import pytest

from tests.markup.helpers import count, outline, read, rewrapped, titles


def test_acts_hold_sections_and_sections_hold_scenes():
    text = "# Act I\n\n## Flood\n\nINT. MILL - DAY #1#\n\nRain.\n\n.THE WEIR\n\n>**ACT TWO**<\n\next. lane"
    assert outline(text, "fountain") == [
        ("Act I", 1, 0, 10),
        ("Flood", 2, 2, 10),
        ("INT. MILL - DAY", 7, 4, 8),
        ("THE WEIR", 7, 8, 10),
        ("ACT TWO", 1, 10, 13),
        ("ext. lane", 7, 12, 13),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "MARA\nInt. is short for inside.",
        "MARA\nWait.\n  \nEXT. is outside.",
        "...and then.",
        "!INT. MILL",
        "Interior monologue.",
        "END OF ACT ONE",
        "/* cut\n\nINT. MILL\n\n# Act */",
    ],
)
def test_no_heading(text):
    assert titles(text, "fountain") == []


@pytest.mark.parametrize("above", ["[[never closed\n\n", "# Act\n= A synopsis\n", "/* cut */ ", "===\n"])
def test_a_scene_is_found_after(above):
    assert titles(f"{above}I/E CAR [[check]]\n\nRain.", "fountain")[-1] == "I/E CAR"


@pytest.mark.parametrize("text", ["MARA\n(softly)\nCome in.", "She waits.\nNobody comes to the door at all."])
@pytest.mark.parametrize("width", [10, 72])
def test_every_line_end_stays(text, width):
    assert rewrapped(text, "fountain", width) == text


def test_only_what_is_printed_counts():
    text = "[[To do]]\n\nTitle:\n  Tides\n\n= It rains.\n\nRain [[or\nsnow]] fell. /* a\n\nb */\n\n==="
    assert count(text, "fountain") == 2


def test_reading():
    text = "@McKay ^\n~The *old* **mill**, 2 * 3 \\*\n\n> END <"
    assert read(text, "fountain") == "McKay The old mill, 2 * 3 * END"
