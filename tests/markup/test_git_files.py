"""Commit messages, rebase lists and diffs, judged by git where it has an opinion."""

import random
import shutil
import subprocess

import pytest

from tests.markup.helpers import count, kinds, readings, rewrapped, titles

SCISSORS = "# ------------------------ >8 ------------------------"
DIFF = """\
diff --git a/a.sql b/a.sql
index 1111111..2222222 100644
--- a/a.sql
+++ b/a.sql
@@ -1,4 +1,4 @@
 kept
--- an old remark
+++ a new one
\x20
-# gone
+# come"""


def roles(text, syntax):
    return [line.role for reading in readings(text, syntax) for line in reading.lines]


def test_only_a_hunks_lines_are_added_or_removed():
    patch = f"Subject: Mend\n\n- a point\n---\n{DIFF}\n-- \n2.39"
    marked = dict(zip(patch.split("\n"), roles(patch, "diff"), strict=True))
    assert [text for text, role in marked.items() if role == "removed"] == ["--- an old remark", "-# gone"]
    assert [text for text, role in marked.items() if role == "added"] == ["+++ a new one", "+# come"]
    assert titles(patch, "diff") == ["a.sql"] and rewrapped(patch, "diff", 10) == patch
    assert roles("@@@ -1 -1 +1 @@@\n +a\n -b\n  c", "diff")[1:] == ["added", "removed", ""]


@pytest.mark.parametrize("sign", "#;")
def test_a_message_is_its_subject_and_body_alone(sign):
    notes = f"# Say why.\n#\n# On main\n{SCISSORS}".replace("#", sign)
    message = f"Mend the mill\n\nIt stood still.\n\n{notes}\n{DIFF}"
    assert kinds(message, "commit_message")[:8] == ["heading", "blank", "prose", "blank", *["comment"] * 4]
    assert count(message, "commit_message") == 6
    assert roles(message, "commit_message")[-2:] == ["removed", "added"]


def test_rewrapping_keeps_subject_trailers_code_and_comments():
    kept = "A subject that is too long\n{}\n\n    code that is far too long\n\n"
    kept += "Fixes: one two three four\nAcked-by: A\n# a b\n# c"
    assert rewrapped(kept.format("\none two three four"), "commit_message", 10) == kept.format(
        "\none two\nthree four"
    )


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_git_drops_no_word_of_a_rewrapped_message():
    rng = random.Random(3)
    words = ["the", "mill", "#12", "#", "Fixes:", "-", "stood", "1.", "still"]
    message = "Subject\n\n" + "\n\n".join("It " + " ".join(rng.choices(words, k=40)) for _ in range(40))
    wrapped = rewrapped(message, "commit_message", 30)
    kept = subprocess.run(["git", "stripspace", "-s"], input=wrapped, capture_output=True, text=True).stdout
    assert kept.split() == message.split() and wrapped.count("\n") > 200


@pytest.mark.parametrize("syntax", ["commit_message", "rebase_list", "diff"])
def test_any_lines_scan(syntax):
    rng = random.Random(5)
    lines = [*DIFF.split("\n"), SCISSORS, "", "", "#", "; a", ";", "pick abcd x", "Cc: a", "\t", "- a", "@@"]
    for _ in range(200):
        text = "\n".join(rng.choices(lines, k=12))
        assert len(kinds(text, syntax)) == 12
        assert rewrapped(text, syntax, 10).split() == text.split()
