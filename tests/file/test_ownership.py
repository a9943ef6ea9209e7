import os
import shutil
import subprocess
import unicodedata

import pytest

from editor import BadRequest, Document, FileChanged, HistoryError
from editor.disk import cards, catalog, sighting
from editor.file import ownership
from tests.cli.helpers import ok, refused, rows, run
from tests.file.writing_desk import (
    KINDS,
    LONG_OPENING,
    TEMPLATE,
    known,
    let_the_clock_tick,
    mark_of,
    move_by_copy,
    news_of,
    prose,
    rewrite,
)


@pytest.fixture
def book(tmp_path):
    (tmp_path / "desk" / "book").mkdir(parents=True)
    return tmp_path / "desk" / "book"


def chapters(folder, kind="unlike", numbers=(2, 3, 4)):
    return [known(folder / f"ch{n}.md", f"# Chapter {n}\n\n{KINDS[kind]}{prose(n)}") for n in numbers]


def git(folder, *words):
    identity = "-c", "user.name=Writer", "-c", "user.email=writer@example.com"
    environment = {**os.environ, "GIT_CONFIG_GLOBAL": os.devnull}
    subprocess.run(["git", *identity, *words], cwd=folder, check=True, capture_output=True, env=environment)


def shift(folder, moves, move, mend_headings):
    for old, new in moves:
        path = folder / f"ch{new}.md"
        move(folder / f"ch{old}.md", path)
        if mend_headings:
            rewrite(path, path.read_text().replace(f"Chapter {old}", f"Chapter {new}"))


@pytest.mark.parametrize(
    ("kind", "is_backwards", "move", "mend"),
    [
        ("unlike", False, os.rename, False),
        ("unlike", True, os.rename, True),
        ("unlike", False, move_by_copy, False),
        ("template", True, os.rename, False),
        ("template", False, os.rename, True),
        ("template", True, move_by_copy, False),
        ("same opening", True, os.rename, True),
    ],
)
class TestRenumbering:
    def test_down_over_a_deleted_chapter(self, book, kind, is_backwards, move, mend):
        chapters(book, kind)[0].unlink()
        shift(book, ["32", "43"], move, mend)
        found = {n: mark_of(book / f"ch{n}.md") for n in sorted("23", reverse=is_backwards)}
        assert found == {"2": "ch3", "3": "ch4"}
        assert sorted(each.exists for each in Document.histories()) == [False, True, True]

    def test_up_to_make_room(self, book, kind, is_backwards, move, mend):
        chapters(book, kind)
        shift(book, ["45", "34", "23"], move, mend)
        (book / "ch2.md").write_text(f"# Chapter 2\n\n{KINDS[kind]}{prose('new')}")
        found = {n: mark_of(book / f"ch{n}.md") for n in sorted("2345", reverse=is_backwards)}
        assert found == {"2": None, "3": "ch2", "4": "ch3", "5": "ch4"}

    def test_a_swap(self, book, kind, is_backwards, move, mend):
        chapters(book, kind, (2, 3))
        shift(book, ["29", "32", "93"], move, mend)
        found = {n: mark_of(book / f"ch{n}.md") for n in sorted("23", reverse=is_backwards)}
        assert found == {"2": "ch3", "3": "ch2"}


@pytest.mark.parametrize("move", [os.rename, move_by_copy])
@pytest.mark.parametrize("order", [None, (6, 2, 11, 10, 3, 9, 4, 8, 5, 7), (11, 10, 9, 8, 7, 6, 5, 4, 3, 2)])
def test_a_long_renumbering_is_followed_a_few_files_at_a_time(book, monkeypatch, move, order):
    monkeypatch.setattr(ownership, "_MOVES_AT_ONCE", 2)
    chapters(book, numbers=range(1, 11))
    let_the_clock_tick()
    shift(book, [(n, n + 1) for n in range(10, 0, -1)], move, False)
    if order:
        ownership.find(book / f"ch{order[0]}.md")
        assert sum(bool(card.news) for card in catalog.all_cards()) == 2
    else:
        assert all(each.exists for each in Document.histories())
    assert not any("is kept as" in card.news for card in catalog.all_cards())
    for n in order or range(2, 12):
        assert mark_of(book / f"ch{n}.md") == f"ch{n - 1}"


def test_texts_that_are_swapped_in_place_take_their_histories(book):
    two, three = chapters(book, "template", (2, 3))
    texts = two.read_text(), three.read_text()
    three.write_text(texts[0])
    two.write_text(texts[1])
    assert (mark_of(two), mark_of(three)) == ("ch3", "ch2")


@pytest.mark.parametrize("is_open", [False, True])
def test_a_renumbering_arrives_by_git_pull(book, is_open):
    other = book.parent.parent / "elsewhere" / "clone"
    chapters(book)
    for words in ["init"], ["add", "."], ["commit", "-m", "Begin"], ["clone", ".", other]:
        git(book, *words)
    shift(other, ["32", "43"], os.rename, True)
    git(other, "add", "-A")
    git(other, "commit", "-m", "Cut a chapter")
    doc = Document.open(book / "ch4.md") if is_open else None
    git(book, "pull", other)
    if doc:
        with doc:
            assert "ch4.md is now ch3.md" in doc.poll()[0]
            assert doc.text() == (book / "ch3.md").read_text()
    else:
        assert "ch3.md was ch4.md" in run("log", book / "ch3.md").error
    assert "ch2.md was ch3.md" in run("restore", book / "ch2.md", "ch3").error
    assert (book / "ch2.md").read_text() == f"# Chapter 3\n\n{prose(3)}"
    assert (mark_of(book / "ch3.md"), news_of(book / "ch3.md")) == ("ch4", "")


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
@pytest.mark.parametrize("written", ["", "Met Anna at the harbour.\n"])
@pytest.mark.parametrize("successor", ["tue.md", "mon.md"])
def test_two_files_from_one_template_each_have_their_own(book, order, written, successor):
    monday = known(book / "mon.md", TEMPLATE + written)
    (book / "archive").mkdir()
    paths = monday.rename(book / "archive" / "mon.md"), book / successor
    paths[1].write_text(TEMPLATE)
    assert {index: mark_of(paths[index]) for index in order} == {0: "mon", 1: None}


@pytest.mark.parametrize("has_generations", [True, False])
def test_a_file_that_gets_a_deleted_one_s_inode_is_only_offered_its_history(
    book, monkeypatch, has_generations
):
    if not has_generations:
        monkeypatch.setattr(sighting, "_generation", lambda *_: 0)
    known(book / "mon.md", TEMPLATE + "Met Anna at the harbour.\n").unlink()
    tuesday = book / "tue.md"
    tuesday.write_text(TEMPLATE + "Rain all day.\n")
    (lost,) = Document.histories()
    card = catalog.card_with_id(lost.id)
    with catalog.locked() as listed:  # whatever this file system does with its numbers
        stamp = card.seen.stamp._replace(inode=tuesday.stat().st_ino)
        listed.put(card._replace(seen=card.seen._replace(stamp=stamp)))
    with Document.open(tuesday) as doc:
        assert (doc.names(), doc.likely_history) == ([], lost.id)
        assert f"plait attach FILE {lost.id[:8]}" in doc.poll()[0]


@pytest.mark.parametrize("name", ["a.md", "b.md"])
@pytest.mark.parametrize("more", ["", "One more line.\n"])
@pytest.mark.parametrize("is_opened", [False, True])
def test_forgetting_a_look_alike_spares_a_history_on_an_unplugged_stick(
    tmp_path, book, name, more, is_opened
):
    stick = known(tmp_path / "media" / "stick" / "a.md", prose(1)).parent
    away = shutil.move(stick, tmp_path / "media" / ".away")
    (book / name).write_text(prose(1) + more)
    if is_opened:
        run("log", book / name)
    result = run("forget", book / name, "--yes")
    assert "nothing was erased" in result.error or (is_opened and (name == "b.md" or more))
    os.rename(away, stick)
    assert mark_of(stick / "a.md") == "a"


def test_a_history_on_another_device_that_is_out_of_reach_is_only_offered(tmp_path, book):
    stick = known(tmp_path / "stick" / "a.md", prose(1)).parent
    card = catalog.entered_card(str(stick / "a.md"))
    shutil.rmtree(stick)
    with catalog.locked() as listed:
        listed.put(card._replace(seen=card.seen._replace(device=card.seen.device + 1)))
    (book / "a.md").write_text(prose(1))
    assert "looks like" in news_of(book / "a.md") and mark_of(book / "a.md") is None


@pytest.mark.parametrize("backup", ["a.md.bak", "a copy.md", "backups/a.md"])
@pytest.mark.parametrize(("is_older", "is_removed"), [(False, False), (True, True)])
def test_a_backup_that_was_looked_at_gives_the_history_back(book, backup, is_older, is_removed):
    path = known(book / "a.md", prose(1))
    (book / "backups").mkdir()
    shutil.copy(path, book / backup)
    if is_older:
        let_the_clock_tick()
        known(path, prose(1) + "Later.\n", "later")
    path.unlink()
    assert run("log", book / backup).status == 0
    shutil.copy(book / backup, path)
    if is_removed:
        (book / backup).unlink()
    assert mark_of(path) == "a"
    assert is_removed or mark_of(book / backup) is None


def test_a_backup_that_is_copied_back_and_edited_gives_the_history_back(book):
    path = known(book / "a.md", prose(1))
    move_by_copy(path, book / "spare.md")
    assert mark_of(book / "spare.md") == "a"
    path.write_text(prose(1) + "More.\n")
    assert (mark_of(book / "spare.md"), mark_of(path)) == (None, "a")


@pytest.mark.parametrize("order", ["23", "32"])
def test_an_edited_file_of_a_moved_folder_is_known_by_its_neighbour(book, order):
    chapters(book, numbers=(2, 3))
    book = book.rename(book.with_name("novel"))
    rewrite(book / "ch2.md", (book / "ch2.md").read_text() + "More.\n")
    assert [mark_of(book / f"ch{n}.md") for n in order] == [f"ch{n}" for n in order]


def test_a_name_whose_history_has_left_is_told_where_it_went(book):
    known(book / "a.md", prose(1)).rename(book / "b.md")
    (book / "a.md").write_text(prose(2))
    assert "has followed its text to b.md" in news_of(book / "a.md")


def test_a_file_that_went_out_of_sight_is_offered_the_history_that_its_name_kept(tmp_path, book):
    path, far = known(book / "a.md", prose(1)), tmp_path / ".far" / "b.md"
    move_by_copy(path, far)
    path.write_text("# Notes\n")
    with Document.open(path) as successor, Document.open(far) as moved:
        assert moved.likely_history == successor.history_id != moved.history_id


@pytest.mark.parametrize("successor", [None, "# Notes\n", prose(2)])
def test_a_file_that_was_renamed_far_away_keeps_its_history(tmp_path, book, successor):
    path, far = known(book / "a.md", prose(1)), tmp_path / "archive" / "2024" / "b.md"
    for number in range(70):
        (book / str(number)).mkdir()
    far.parent.mkdir(parents=True)
    path.rename(far)
    if successor:
        path.write_text(successor)
    with Document.open(path) as doc:
        assert not doc.names() and "has followed its text" in " ".join(doc.poll())
    assert mark_of(far) == "a"


def test_a_stranger_at_the_name_of_a_file_out_of_sight_is_only_offered_its_history(tmp_path, book):
    path, far = known(book / "a.md", prose(1)), tmp_path / ".far" / "b.md"
    move_by_copy(path, far)
    (book / "new").write_text(prose(2))
    (book / "new").rename(path)
    (old,) = Document.histories()
    with pytest.raises(BadRequest, match="only has the name of an earlier file"):
        Document.forget(path)
    with Document.open(path) as doc:
        assert (doc.names(), doc.likely_history) == ([], old.id)
        assert "not the file that had this name" in " ".join(doc.poll())
    assert mark_of(far) == "a"


def test_a_stranger_that_is_offered_another_history_is_told_of_its_name_s_too(tmp_path, book):
    path = known(book / "a.md", prose(1))
    (old,) = Document.histories()
    shutil.rmtree(known(tmp_path / "gone" / "b.md", prose(2)).parent)
    (book / "new").write_text(prose(2) + "More.\n")
    (book / "new").rename(path)
    news = news_of(path)
    assert "It looks like what" in news and f"is kept as {old.id[:8]}" in news


def test_a_file_that_was_begun_at_the_name_of_one_out_of_sight_leaves_it_an_offer(tmp_path, book):
    path, far = known(book / "a.md", prose(1)), tmp_path / ".far" / "b.md"
    move_by_copy(path, far)
    with Document.open(path) as successor:
        successor.edit((0, 0), (0, 0), prose(2))
        successor.save()
        with Document.open(far) as moved:
            assert moved.likely_history == successor.history_id


@pytest.mark.parametrize("data", [prose(1).encode("utf-16"), prose(1).upper().encode()])
def test_a_converted_file_is_no_stranger(book, data):
    path = known(book / "a.md", prose(1))
    (book / "new").write_bytes(data)
    (book / "new").rename(path)
    with Document.open(path) as doc:
        assert list(doc.names()) == ["a"]


def test_a_new_text_at_the_name_of_an_open_file_is_an_outside_edit(book):
    with Document.open(known(book / "a.md", prose(1))) as doc:
        (book / "new").write_text(prose(2))
        (book / "new").rename(doc.path)
        doc.poll()
        assert doc.text() == prose(2)
    assert mark_of(book / "a.md") == "a"


def test_forgetting_a_string_names_the_history_that_a_move_displaced(book):
    draft = known(book / "draft.md", prose(1) + "The code is xyzzy.\n")
    known(book / "new.md", prose(2) + "It is xyzzy still.\n").rename(draft)
    result = run("forget", draft, "--text", "xyzzy", "--yes")
    (other,) = Document.histories(holding="xyzzy")
    assert (mark_of(draft), other.exists) == ("new", False)
    assert f"plait forget {other.id[:8]} --text" in result.error
    assert run("search", book / "new.md", "xyzzy").status == 2
    assert "still" not in run("forget", other.id[:8], "--text", "xyzzy", "--yes").error
    assert Document.histories(holding="xyzzy") == [] and len(Document.histories()) == 2


def test_a_copied_folder_of_files_with_one_opening_keeps_each_history(book):
    names = [f"{n}.md" for n in range(8)]
    for name in names:
        known(book / name, LONG_OPENING + f"Page {name}\n")
    copy = shutil.copytree(book, book.parent / "copy")
    shutil.rmtree(book)
    assert [mark_of(copy / name) for name in names[::-1]] == [name[0] for name in names[::-1]]


@pytest.mark.parametrize(("polls", "history"), [(True, True), (False, True), (False, False)])
@pytest.mark.parametrize("moved", ["file", "folder", "far"])
def test_saving_follows_a_rename_while_open(tmp_path, book, moved, polls, history):
    path = known(book / "a.md", prose(1))
    with Document.open(path, history=history) as doc:
        doc.edit((0, 0), (0, 0), "Typed. ")
        if moved == "folder":
            new = book.rename(book.with_name("novel")) / "a.md"
        else:
            new = book / "b.md" if moved == "file" else tmp_path / ".x" / "y" / "z" / "b.md"
            os.renames(path, new)
        assert not polls or "a.md is now" in doc.poll()[0]
        doc.save()
        assert doc.path == new
    assert (new.read_text(), path.exists()) == ("Typed. " + prose(1), False)
    assert not history or (news_of(new), mark_of(new)) == ("", "a")


def test_two_open_files_that_are_swapped_each_save_their_own_text(book):
    two, three = chapters(book, numbers=(2, 3))
    with Document.open(two) as first, Document.open(three) as second:
        shift(book, ["29", "32", "93"], os.rename, False)
        for doc in first, second:
            doc.edit((0, 0), (0, 0), "!")
            doc.save()
    assert (two.read_text()[:12], mark_of(two), mark_of(three)) == ("!# Chapter 3", "ch3", "ch2")


def test_an_open_file_that_another_replaces_takes_none_of_its_text(book):
    two, three = chapters(book, numbers=(2, 3))
    with Document.open(two) as doc:
        three.rename(two)
        assert "Another document has replaced ch2.md" in doc.poll()[0]
        with pytest.raises(FileChanged):
            doc.save()
        assert [doc.text(at=each.id) for each in doc.log()] == [f"# Chapter 2\n\n{prose(2)}"]
        doc.save_as(book / "cut.md")
    assert (mark_of(two), mark_of(book / "cut.md")) == ("ch3", "ch2")


@pytest.mark.parametrize("backup", ["a.md~", "a.bak", ".a.md.1", ".Trash/a.md"])
@pytest.mark.parametrize("is_open", [False, True])
def test_a_backup_made_by_renaming_does_not_take_the_history(book, backup, is_open):
    path = known(book / "a.md", prose(1))
    with Document.open(path if is_open else None) as doc:
        os.renames(path, book / backup)
        book.mkdir(exist_ok=True)
        path.write_text(prose(1, paragraphs=1) * ("Trash" in backup) + prose(2))
        doc.poll()
    assert (mark_of(book / backup), mark_of(path)) == (None, "a")


@pytest.mark.parametrize("order", ["ab", "ba"])
@pytest.mark.parametrize("edit", [lambda path, text: path.write_text(text), rewrite])
def test_a_copy_takes_nothing_from_an_original_that_is_then_edited(book, order, edit):
    shutil.copy(known(book / "a", prose(1)), book / "b")
    edit(book / "a", prose(1) + "More.\n")
    assert {name: mark_of(book / name) for name in order} == {"a": "a", "b": None}


@pytest.mark.parametrize(
    "edit",
    [lambda text: text + "The end.\n", lambda text: text.replace(". ", "! ").replace("\n", "\r\n"), str],
    ids=range(3),
)
@pytest.mark.parametrize("new", ["b.md", "sub/a.md"])
def test_a_file_that_is_moved_by_copying_and_edited_keeps_its_history(book, edit, new):
    known(book / "a.md", prose(1)).unlink()
    rewrite(book / new, edit(prose(1)))
    with Document.open(book / new) as doc:
        assert (doc.names(), "its history has followed it" in doc.poll()[0]) == (["a"], True)


def test_chinese_chapters_follow_a_renumbering(book):
    texts = ["".join(chr(0x4E00 + (n * 977 + i * i) % 3000) for i in range(200)) for n in range(3)]
    for n in 1, 2:
        known(book / f"ch{n}.md", f"第{n}章\n\n{texts[n]}。\n")
    (book / "ch2.md").unlink()
    rewrite(book / "ch1.md", f"第1章\n\n{texts[2]}。\n")
    assert mark_of(book / "ch1.md") == "ch2"


@pytest.mark.parametrize(("old", "new"), [(prose(1), prose(2)), ("one", "two")], ids=len)
def test_an_unrelated_text_adopts_nothing_even_on_the_same_inode(book, old, new):
    known(book / "a", old).rename(book / "b").write_text(new)
    assert mark_of(book / "b") is None


def test_the_inode_tells_twins_apart_and_without_it_neither_is_chosen(book):
    for name in "ab":
        known(book / name, prose(1))
    for name in "ab":
        (book / name).rename(book / f"{name}2")
    assert (mark_of(book / "b2"), mark_of(book / "a2")) == ("b", "a")
    (book / "a2").unlink()
    move_by_copy(book / "b2", book / "c")
    assert mark_of(book / "c") is None


def test_a_link_left_behind_is_a_move(book):
    known(book / "a", prose(1)).rename(book / "b")
    (book / "a").symlink_to("b")
    assert (mark_of(book / "a"), mark_of(book / "b")) == ("a", "a")


def test_both_spellings_of_a_name_have_one_history(book):
    composed, decomposed = (book / unicodedata.normalize(form, "été.md") for form in ("NFC", "NFD"))
    known(composed, prose(1), "summer")
    if not decomposed.exists():
        os.link(composed, decomposed)  # one file under both spellings, as on macOS
    assert (mark_of(decomposed), news_of(composed), news_of(decomposed)) == ("summer", "", "")
    composed.unlink()
    rewrite(decomposed, "Begun anew.\n")
    assert (mark_of(decomposed), len(Document.histories())) == ("summer", 1)


def test_two_files_whose_names_differ_only_in_spelling_have_two(book):
    composed, decomposed = (book / unicodedata.normalize(form, "été.md") for form in ("NFC", "NFD"))
    known(composed, prose(1), "one")
    if decomposed.exists():
        pytest.skip("this file system takes the two for one name")
    known(decomposed, prose(2), "two")
    assert (mark_of(composed), mark_of(decomposed)) == ("one", "two")


def test_opening_a_new_file_reads_no_more_cards_when_more_are_known(book, monkeypatch):
    seen, reads = sighting.Sighting().holding(TEMPLATE.encode()), []
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    monkeypatch.setattr(catalog, "read_card", lambda path: reads.append(path) or cards.read_card(path))
    counts = []
    for count in 20, 400:
        with catalog.locked() as listed:
            for n in range(count):
                cards.write_card(cards.Card(catalog.new_database(), f"/{count}/{n}.md", seen))
            listed.index.rebuild()
        reads.clear()
        known(book / f"{count}.md", TEMPLATE + str(count))
        counts.append(len(reads))
    assert 0 < counts[1] <= counts[0] + 4 < 20


def test_attach_mends_a_wrong_history_and_destroys_neither(book):
    known(book / "a.md", prose(1)).unlink()
    path = known(book / "b.md", prose(2))
    lost, own = rows("histories")
    assert [(each["path"], each["exists"], each["versions"]) for each in (lost, own)] == [
        (str(book / "a.md"), False, 1),
        (str(path), True, 1),
    ]
    assert list(own) == ["id", "path", "exists", "versions", "bytes"] and own["bytes"] > 0
    assert f"kept as {own['id'][:8]}" in ok("attach", path, lost["id"][:6])
    assert (path.read_text(), ok("show", path, "--at", "a") + "\n") == (prose(2), prose(1))
    path = path.rename(book / "c.md")
    assert mark_of(path) == "a" and "b.md (no file now)" in ok("histories")
    ok("attach", path, own["id"])
    assert mark_of(path) == "b" and len(rows("histories")) == 2


def test_attach_refuses_what_it_cannot_do(book):
    two, three = chapters(book, numbers=(2, 3))
    wanted = Document.histories()[1].id
    assert "no history 'beef'" in refused("attach", two, "beef")
    assert "folder" in refused("attach", book, wanted)
    for path in two, three:
        with Document.open(path), pytest.raises(HistoryError, match="in use"):
            Document.attach(two, wanted)
    assert (mark_of(two), mark_of(three)) == ("ch2", "ch3")


def test_attach_exchanges_two_histories_and_gives_one_to_a_missing_file(book):
    two, three = chapters(book, numbers=(2, 3))
    first, second = Document.histories()
    assert "ch3.md has no history now" in run("attach", two, second.id).error
    Document.attach(three, first.id)
    assert (mark_of(two), mark_of(three)) == ("ch3", "ch2")
    Document.attach(book / "new.md", first.id)
    run("restore", book / "new.md", "ch2")
    assert (book / "new.md").read_text() == f"# Chapter 2\n\n{prose(2)}"


def test_forget_names_what_it_will_erase(book):
    path = known(book / "a.md", prose(1))
    (history,) = Document.histories()
    named = f"the history {history.id[:8]}, 1 version of {book / 'b.md'}"
    assert named in refused("forget", path.rename(book / "b.md"))
    assert named in run("forget", book / "b.md", "--yes").error
    with pytest.raises(BadRequest, match="no history"):
        Document.forget(history.id)
