"""Outside edits that meet unsaved work: what is merged, and when a save is refused."""

import random
import re

import pytest

from editor import Document
from editor.errors import FileChanged
from tests.document.helpers import opened, replace

TEXT = "The tide came in at dawn.\n\nGulls followed the boats.\n\nBy noon the quay was dry.\n"
TYPED = TEXT.replace("dawn", "dusk")
THEIRS = TEXT.replace("quay", "harbour")
BOTH = TYPED.replace("quay", "harbour")


@pytest.fixture
def doc(tmp_path):
    with opened(tmp_path / "tide.md", TEXT) as doc:
        replace(doc, "dawn", "dusk")
        yield doc


def settle(doc):
    return doc.poll(merge=True) + doc.poll(merge=True)


def write(doc, text):
    doc.path.write_text(text)
    return settle(doc)


def fork_names(doc):
    return [fork.name for fork in doc.forks()]


def test_a_clean_edit_is_merged_with_one_notice_and_no_fork_each_time(doc):
    for old, new in ("quay", "harbour"), ("Gulls", "Terns"), ("noon", "one"):
        before = doc.text()
        (notice,) = write(doc, doc.path.read_text().replace(old, new))
        assert "merged" in notice and notice.kind == "routine"
        assert (doc.text(), fork_names(doc), doc.file_fork) == (before.replace(old, new), ["main"], "main")
        assert doc.has_unsaved_work()
    doc.save()
    doc.close()
    with Document.open(doc.path) as again:
        assert (again.poll(), fork_names(again), again.is_saved()) == ([], ["main"], True)


def test_an_undone_merge_stays_undone_and_the_outside_text_is_not_overwritten_unasked(doc):
    write(doc, THEIRS)
    doc.undo()
    assert (settle(doc), doc.text()) == ([], TYPED)
    with pytest.raises(FileChanged, match="fork 'outside'"):
        doc.save(merge=True)
    assert (settle(doc), doc.text(), doc.text(at="outside")) == ([], TYPED, THEIRS)
    doc.redo()
    doc.save(merge=True)
    assert (settle(doc), doc.path.read_text(), fork_names(doc)) == ([], BOTH, ["main"])


def test_a_plain_poll_and_save_merge_nothing(doc):
    doc.path.write_text(THEIRS)
    assert "fork 'outside'" in (doc.poll() + doc.poll())[0]
    with pytest.raises(FileChanged):
        doc.save()
    assert (doc.text(), doc.path.read_text()) == (TYPED, THEIRS)


@pytest.mark.parametrize(
    "route",
    [
        lambda doc: doc.merge("outside"),
        lambda doc: doc.merge(doc.file_version()),
        lambda doc: doc.splice("outside", (4, 6), (4, 6)),
        lambda doc: replace(doc, "quay", "harbour"),
        lambda doc: (doc.open_fork("outside"), doc.merge("main")),
        lambda doc: doc.save(merge=True),
    ],
)
def test_a_save_is_not_refused_once_the_outside_text_is_in_by_any_route(doc, route):
    doc.path.write_text(THEIRS)
    doc.poll()
    route(doc)
    replace(doc, "Gulls", "Terns")
    doc.save()
    assert doc.path.read_text() == BOTH.replace("Gulls", "Terns")


def test_half_of_an_outside_edit_is_not_enough(doc):
    doc.path.write_text(THEIRS.replace("Gulls", "Terns"))
    doc.poll()
    doc.splice("outside", (4, 6), (4, 6))
    with pytest.raises(FileChanged):
        doc.save()


def test_a_program_that_merges_for_itself_keeps_meeting_the_one_fork(doc):
    for number in range(3):
        replace(doc, "tide", "tide, tide")
        doc.path.write_text(doc.path.read_text() + f"\nEntry {number}.\n")
        doc.poll()
        doc.merge("outside")
        doc.save()
        assert fork_names(doc) == ["main", "outside"]


@pytest.mark.parametrize("merge", [False, True])
@pytest.mark.parametrize("meanwhile", [THEIRS, TEXT.replace("dawn", "noon"), TEXT[:26], "", None])
@pytest.mark.parametrize("is_polled", [False, True])
def test_a_file_that_is_back_to_what_it_was_saves(doc, merge, meanwhile, is_polled):
    replace(doc, "dry.\n", "dry.\n\nThen it rained.\n")
    typed = doc.text()
    doc.path.unlink() if meanwhile is None else doc.path.write_text(meanwhile)
    for _ in range(2):
        doc.poll(merge=merge)
    doc.path.write_text(TEXT)
    for _ in range(2 * is_polled):
        doc.poll(merge=merge)
    doc.save(merge=merge)
    assert (doc.path.read_text(), fork_names(doc), doc.clash) == (typed, ["main"], None)


def test_a_file_that_is_put_back_after_a_merge_is_news_again(doc):
    doc.path.write_text(THEIRS)
    doc.poll()
    doc.merge("outside")
    doc.path.write_text(TEXT)
    with pytest.raises(FileChanged):
        doc.save()


def test_a_file_that_is_being_written_is_not_merged(doc):
    doc.path.write_text(THEIRS[:30])
    assert (doc.poll(merge=True), doc.text()) == ([], TYPED)
    write(doc, THEIRS)
    assert doc.text() == BOTH
    doc.undo()
    assert doc.text() == TYPED


def test_a_clash_changes_nothing_and_its_fork_goes_once_it_is_settled(doc):
    write(doc, THEIRS.replace("dawn", "noon"))
    assert (doc.text(), doc.text(at=doc.clash.version)) == (TYPED, doc.path.read_text())
    with pytest.raises(FileChanged):
        doc.save(merge=True)
    doc.merge(doc.clash.version, ["theirs"])
    assert (settle(doc), doc.clash, fork_names(doc)) == ([], None, ["main"])
    assert not doc.has_unsaved_work()


def test_saved_work_that_was_undone_does_not_come_back_with_the_merge(doc):
    doc.save()
    doc.undo()
    write(doc, BOTH)
    assert doc.text() == THEIRS
    doc.undo()
    assert doc.text() == TEXT


def test_a_change_of_encoding_comes_with_the_merge(doc):
    doc.path.write_bytes(b"\xff\xfe" + THEIRS.encode("utf-16-le"))
    doc.save(merge=True)
    assert doc.path.read_bytes() == b"\xff\xfe" + BOTH.encode("utf-16-le")
    doc.undo()
    assert (doc.text(), doc.encoding().codec) == (TYPED, "utf-8")


def test_another_fork_that_is_switched_to_from_elsewhere_is_not_merged(doc):
    doc.flush()
    with Document.open(doc.path) as command:
        command.fork("other", at="~1")
        replace(command, "quay", "harbour")
        command.save()
    settle(doc)
    assert doc.text() == TYPED


def test_a_merge_that_is_not_saved_is_back_on_reopening(doc):
    write(doc, THEIRS)
    doc.close()
    with Document.open(doc.path) as again:
        assert (again.text(), again.has_unsaved_work(), fork_names(again)) == (BOTH, True, ["main"])


def marks(text):
    return set(re.findall(r"\b[to]\d+\b", text))


@pytest.mark.parametrize("seed", range(6))
def test_no_text_is_lost_among_typing_outside_edits_undo_and_saves(tmp_path, seed):
    """Each edit adds a word that occurs once. Only undo and a program that puts the file back remove any."""
    rng, path = random.Random(seed), tmp_path / "log.md"
    doc = opened(path, "".join(f"Day {day} began grey. The wind{day} was calm.\n\n" for day in range(8)))
    seen, earlier, rejected, withdrawn = set(), [], set(), set()

    def with_word(text, word):
        at = rng.choice([match.start() for match in re.finditer(r"(?<= )began|(?<= )was", text)])
        return at, f"{word} "

    for step in range(120):
        before, on_disk = doc.text(), path.read_text()
        action = rng.choice([*["type", "outside", "poll"] * 2, "back", "poll", "undo", "save", "settle"])
        if action == "type":
            at, word = with_word(before, f"t{step}")
            place = before.count("\n", 0, at), at - before.rfind("\n", 0, at) - 1
            doc.buffer.type(place, place, word, now_s=step * 10)
        elif action == "outside":
            at, word = with_word(on_disk, f"o{step}")
            earlier.append(on_disk)
            path.write_text(on_disk[:at] + word + on_disk[at:])
        elif action == "back" and earlier:
            path.write_text(earlier.pop())
            withdrawn |= marks(on_disk) - marks(path.read_text())
        elif action == "undo":
            doc.undo()
            rejected |= marks(before) - marks(doc.text())
            withdrawn |= marks(doc.text()) - marks(before)
        elif action == "settle" and doc.clash:
            conflicts = doc.conflicts(doc.clash.version)
            doc.merge(doc.clash.version, [("edit", each.mine + each.theirs) for each in conflicts])
        elif action in ("poll", "save"):
            seen |= marks(on_disk)
            try:
                doc.poll(merge=rng.random() < 0.9) if action == "poll" else doc.save(merge=True)
            except FileChanged:
                assert path.read_text() == on_disk
                assert doc.clash or rejected, f"refused at step {step} with nothing to settle"
            else:
                if action == "save":
                    assert path.read_text() == doc.text()
                    assert marks(on_disk) - marks(doc.text()) <= rejected, step
                    earlier.clear()
        if action != "undo":
            assert marks(before) - marks(doc.text()) <= withdrawn, step
        seen |= marks(doc.text())
        assert fork_names(doc) in (["main"], ["main", "outside"]), step
    doc.close()
    with Document.open(path) as again:
        assert seen <= set().union(*(marks(again.text(at=entry.id)) for entry in again.log()))
    assert Document.check(path).is_sound
