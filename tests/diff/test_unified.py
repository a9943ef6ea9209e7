import random
import shutil
import subprocess

import pytest

from editor.diff import unified
from editor.diff.unified import unified_diff

needs_patch = pytest.mark.skipif(not shutil.which("patch"), reason="patch is not installed")


def patched(folder, old, new, name="text", context_lines=3):
    path = folder / name
    path.write_bytes(old.encode())
    if diff := "".join(unified_diff(old, new, name, name, context_lines)):
        run = subprocess.run(
            ["patch", "-p0", "--batch", "--fuzz=0"], input=diff.encode(), cwd=folder, capture_output=True
        )
        assert run.returncode == 0, run
        assert b"offset" not in run.stdout
    return path.read_bytes().decode()


def test_the_form_of_a_diff():
    assert "".join(unified_diff("a\nb\nc\nd", "a\nb\nc\ne\n", "old", "new", context_lines=1)) == (
        "--- old\n+++ new\n@@ -3,2 +3,2 @@\n c\n-d\n\\ No newline at end of file\n+e\n"
    )
    assert list(unified_diff("same", "same", "old", "new")) == []


@needs_patch
def test_patch_applies_every_kind_of_line_end(tmp_path):
    texts = ["", "\n", "a", "a\n", "a\r\nb\r\n", "a\rb\r", "a\r\nb", "-- a\n\f\u2028\n\\ b\n"]
    for old in texts:
        for new in texts:
            assert patched(tmp_path, old, new) == new


@needs_patch
@pytest.mark.parametrize("name", ["two words.md", 'a"b\\c', "tab\tand\nline", "château"])
def test_patch_finds_the_file_by_any_name(tmp_path, name):
    assert patched(tmp_path, "a\n", "b\n", name) == "b\n"


@needs_patch
def test_patch_applies_random_changes_across_many_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(unified, "_FIRST_WINDOW_CHARS", 16)
    monkeypatch.setattr(unified, "_BACK_IN_STEP_CHARS", 8)
    for seed in range(200):
        chance = random.Random(seed)
        scraps = ["\n", "\r\n", "\r", "x", *(f"line {number}\n" for number in range(seed % 40))]
        old = chance.choices(scraps, k=chance.randrange(150))
        new = list(old)
        for _ in range(chance.randrange(8)):
            at = chance.randint(0, len(new))
            new[at : at + chance.randrange(9)] = chance.choices(scraps, k=chance.randrange(9))
        assert patched(tmp_path, "".join(old), "".join(new), context_lines=seed % 4) == "".join(new), seed
