import shutil
import subprocess

import pytest

from editor.cli.layout import wrap
from editor.text.cells import cell_count
from tests.cli.helpers import STORY, ok, on_terminal, run


@pytest.mark.skipif(not shutil.which("patch"), reason="needs patch")
@pytest.mark.parametrize(
    "encode",
    [
        str.encode,
        lambda text: text.rstrip().encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("cp1252"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-16"),
    ],
)
def test_a_piped_diff_is_applied_by_patch(tmp_path, encode):
    path = tmp_path / "é b.md"
    old, new = (
        encode(STORY.replace("mill", "café")),
        encode(STORY.replace("One", "Première").replace("still", "idle")),
    )
    path.write_bytes(old)
    first = ok("snapshot", path)
    path.write_bytes(new)
    difference = run("diff", path, first).data
    assert run("diff", path, first, "main").data == difference and run("diff", path, "main") == (0, b"", "")
    path.write_bytes(old)
    subprocess.run(["patch", "--binary", "-sp1"], input=difference, cwd=tmp_path, check=True)
    assert path.read_bytes() == new


def test_words_and_moves_are_shown(story):
    first = ok("snapshot", story)
    moved = "His daughter counted the sacks twice.\n\n"
    story.write_text(
        STORY.replace(moved, "")
        .replace("At night", moved + "At night")
        .replace("dawn", "noon")
        .replace(" in the afternoon", "")
    )
    shown = ok("diff", story, first, "--words")
    assert "reworded: line 3\nThe miller rose before [-dawn-]{+noon+} and opened the sluice." in shown
    assert "Rain came [-in the afternoon-], and" in shown
    assert "moved: line 5 → line 9" in shown
    assert "\x1b[31;9mdawn\x1b[m\x1b[32;4mnoon\x1b[m" in on_terminal("diff", story, first)


def test_side_by_side_columns_line_up(story):
    story.write_text("日本語の文章 " * 8 + "and the old ending\n")
    first = ok("snapshot", story)
    story.write_text("日本語の文章 " * 8 + "and the new ending\n")
    lines = on_terminal("diff", story, first, "--side-by-side", columns=50, NO_COLOR="1").splitlines()[1:-1]
    assert {cell_count(line.partition("│")[0]) for line in lines} == {24}
    assert max(map(cell_count, lines)) <= 50
    assert "[-old-]" in "".join(lines) and "{+new+}" in "".join(lines)


@pytest.mark.parametrize("width", range(2, 30, 3))
def test_wrapping_keeps_every_character_within_the_width(width):
    spans = [
        ("An unbreakable", "plain"),
        ("word 日本語のとても長い文\n\ttabbed  e\u0301", "added"),
        (" end", "plain"),
    ]
    lines = ["".join(text for text, _ in row) for row in wrap(spans, width)]
    assert max(map(cell_count, lines)) <= width
    assert "".join("".join(lines).split()) == "".join("".join(text for text, _ in spans).split())


@pytest.mark.parametrize(
    ("name", "old", "new", "marked"),
    [
        ("a.md", "- tea\n- jam\n", "- tea\n  - jam\n", "- tea\n{+··+}- jam"),
        ("a.md", "Rain fell\nall day.\n", "Rain fell  \nall day.\n", "Rain fell[-⏎-]{+··⏎\n+}all day."),
        ("a.md", "```\na\n\nb\nc\n\nd\n```\n", "```\na\n\nb c\n\nd\n```\n", "b[-⏎-]{+·+}c"),
        ("a.tex", "It rose % check\nand fell.\n", "It rose % check and fell.\n", "check[-⏎-]{+·+}and"),
        ("a.tex", "So $a \\to b$ holds.\n", "So $a \\emph b$ holds.\n", "$a [-\\to-]{+\\emph+} b$"),
        ("a.py", "one\ntwo\n", "one two\n", "one[-⏎-]{+·+}two"),
        ("a.md", "> 50 % of\n> it fell.\n", "> 50 % of it\n> fell.\n", None),
    ],
)
def test_spacing_that_the_markup_gives_meaning_is_marked(tmp_path, name, old, new, marked):
    path = tmp_path / name
    path.write_text(old)
    first = ok("snapshot", path)
    path.write_text(new)
    shown = ok("diff", path, first, "--words")
    assert shown.startswith("reworded" if marked else "rewrapped") and (marked or "") in shown
