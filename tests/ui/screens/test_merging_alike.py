"""The editor, `Document.merge` and `plait merge-file` give the same right results."""

import pytest

from editor import Document
from tests.cli.helpers import run
from tests.diff.cases import BOTH_ADDED, CLEAN, CONFLICTS, SETTLED
from tests.document.helpers import opened
from tests.ui.helpers import running

MERGED = CLEAN | BOTH_ADDED


def forked(folder, name, base, ours, theirs):
    """The path of a file that holds ours, with theirs on the fork "side"."""
    folder.mkdir(exist_ok=True)
    with opened(folder / name, base) as doc:
        first = doc.commit()
        for fork, text in ("side", theirs), ("main", ours):
            buffer = doc.fork(fork, at=first) if fork == "side" else doc.open_fork(fork)
            doc.edit((0, 0), (buffer.line_count - 1, 0), text)
            doc.commit()
        doc.save()
    return folder / name


def merge_file(folder, name, base, ours, theirs, *options):
    """As git runs it: on files with made-up names. With no `name`, the format is not given."""
    paths = [folder / f".merge_file_{letter}" for letter in "abc"]
    for path, text in zip(paths, (ours, base, theirs), strict=True):
        path.write_text(text, encoding="utf-8")
    return run("merge-file", "-pq", *(("--path", name) if name else ()), *options, *paths)[:2]


@pytest.mark.parametrize("case", MERGED)
def test_what_merges_cleanly(tmp_path, case):
    name, base, ours, theirs, result = MERGED[case]
    for sides in [(ours, theirs), (theirs, ours)][: 1 + (case in CLEAN)]:
        for given in name, None:
            assert merge_file(tmp_path, given, base, *sides) == (0, result.encode())
    with Document.open(forked(tmp_path, name, base, ours, theirs)) as doc:
        doc.merge("side")
        assert doc.text() == result


@pytest.mark.parametrize("case", CONFLICTS)
def test_what_is_a_conflict(tmp_path, case):
    name, base, ours, theirs = CONFLICTS[case]
    for sides in (ours, theirs), (theirs, ours):
        for given in name, None:
            assert merge_file(tmp_path, given, base, *sides)[0] == 1
    with Document.open(forked(tmp_path, name, base, ours, theirs)) as doc:
        assert doc.conflicts("side")


@pytest.mark.parametrize("case", SETTLED)
def test_a_choice_settles_the_clash_alone(tmp_path, case):
    versions, results = SETTLED[case][:4], SETTLED[case][4:]
    with Document.open(forked(tmp_path, *versions)) as doc:
        (conflict,) = doc.conflicts("side")
        assert (conflict.base, conflict.mine, conflict.theirs) == versions[1:]
        choices = ("mine", "--ours"), ("theirs", "--theirs"), ("both", "--union")
        for (choice, option), result in zip(choices, results, strict=True):
            assert merge_file(tmp_path, *versions, option) == (0, result.encode())
            doc.merge("side", [choice])
            assert doc.text() == result
            doc.undo()
        doc.merge("side", [("edit", "All new.")])
        assert doc.text() == "All new.\n"


async def test_the_editor_does_the_same(tmp_path):
    names = "one word", "one contains the other", "negated twice", "written anew", "a line under a note"
    cases = [
        (SETTLED | MERGED | CONFLICTS)[name]
        for name in (*names, "reversed entries", "one side's breaks", "rows")
    ]
    paths = [forked(tmp_path / str(number), *case[:4]) for number, case in enumerate(cases)]
    async with running(paths) as ui:
        for tab, case in zip(ui.app.tabs, cases, strict=True):
            ui.app.switch_to(tab)
            is_settled = len(case) == 7
            for keys, result in zip("mtb" if is_settled else [""], case[4:] or [None], strict=True):
                await ui.command("merge")
                await ui.press("enter")
                assert ("to settle" in ui.rows[0] + ui.rows[1]) == (len(case) != 5), case
                await ui.press(*([keys, "enter"] if keys else [] if result else ["escape"]))
                assert ui.text == (result or case[2])
                await ui.press(*["ctrl+z"] * is_settled)
