import json
import random
from collections import Counter, defaultdict
from datetime import date
from pathlib import Path

import pytest

from editor import BadRequest, Document
from editor.cli import main
from editor.goals import Goal, Standing, Workday, words_from
from editor.steps import finish
from editor.store.packing import unpack
from editor.workdays import lineage, source


@pytest.fixture
def document(desk):
    (desk.folder / "a.md").write_text(desk.words(20) + "\n\n")
    with Document.open(desk.folder / "a.md") as opened:
        desk.at("2024-03-02 09:00")
        yield opened


FIRST = (1, 0, 0, 20)


def test_the_first_import_is_no_writing_and_markup_is_no_words(desk, document):
    desk.write(document, "# Two words <!-- not these -->\n\n[a link](http://x.y/z)")
    assert desk.days(document) == [FIRST, (2, 4, 0, 24)]
    assert document.count() == 24


def test_a_comment_that_is_opened_takes_the_words_below_it(desk, document):
    desk.write(document, "one two\n\nthree -->\n\nfour")
    desk.at("2024-03-03 09:00")
    document.edit((2, 0), (2, 0), "<!-- ")
    assert desk.days(document)[-1] == (3, 0, 3, document.count())


def test_slips_and_punctuation_are_no_words(desk, document):
    for letter in "helo\b\bllo there":
        line, column = end = document.buffer.end
        document.edit((line, column - (letter == "\b")), end, letter.strip("\b"))
        document.commit()
    desk.at("2024-03-03 09:00")
    document.edit((2, 0), (2, 5), "“Hello,”")
    assert desk.days(document) == [FIRST, (2, 2, 0, 22)]


def test_common_words_do_not_cancel_between_unrelated_paragraphs(desk, document):
    old = desk.write(document, "the cat sat on the mat by the door")
    desk.write(document, 9)
    desk.at("2024-03-03 09:00")
    desk.cut(document, old)
    desk.write(document, "on the whole the dog stayed by the fire")
    assert desk.days(document)[-1] == (3, 9, 9, 38)


def test_a_cut_that_is_pasted_on_the_next_working_day_was_a_move(desk, document):
    text = desk.write(document, 30)
    desk.write(document, 5)
    desk.at("2024-03-03 23:59")
    desk.cut(document, text)
    assert desk.days(document)[-1] == (3, 0, 30, 25)
    desk.at("2024-03-06 09:00")
    desk.write(document, text + " new")
    assert desk.days(document)[-2:] == [(3, 0, 0, 25), (6, 1, 0, 56)]


def test_a_paragraph_that_is_moved_and_touched_up_counts_for_the_touch(desk, document):
    text = desk.write(document, 12)
    desk.write(document, "Yes.")
    desk.write(document, 30)
    desk.at("2024-03-03 09:00")
    desk.cut(document, text)
    desk.cut(document, "Yes.")
    desk.write(document, " ".join([*text.split()[:9], "new", *text.split()[9:]]))
    desk.write(document, "Yes.")
    assert desk.days(document)[-1] == (3, 1, 0, 64)


def test_other_people_are_only_in_the_total_until_they_are_aliases(desk, document, plait_home):
    desk.write(document, 3)
    document.author = "ann-laptop"
    desk.write(document, 50)
    document.author = "Ann"
    desk.write(document, 4)
    ledger = document.steps.ledger()
    assert finish(ledger.days())[0][1:] == (7, 0, 77)
    assert ledger.others == ["ann-laptop"]
    (plait_home.parent / "config.toml").write_text('aliases = ["Ann-Laptop"]')
    assert desk.days(document)[-1] == (2, 57, 0, 77)


def test_a_received_draft_is_no_writing(desk, document, tmp_path):
    document.send(tmp_path / "out.md")
    (tmp_path / "back.md").write_text(document.text() + "added by an editor\n")
    document.receive(tmp_path / "back.md", fork="editor")
    document.merge("editor")
    assert desk.days(document) == [FIRST, (2, 0, 0, 24)]


def test_work_on_another_machine_counts_once_however_it_arrives(desk, document, tmp_path, monkeypatch):
    remote, copy = tmp_path / "remote", tmp_path / "laptop" / "a.md"
    remote.mkdir(), copy.parent.mkdir()
    document.sync(remote)
    with monkeypatch.context() as elsewhere:
        elsewhere.setenv("PLAIT_HOME", str(tmp_path / "laptop-home"))
        with Document.open(copy) as laptop:
            laptop.sync(remote)
            desk.write(laptop, 11)
            laptop.goal = Goal(500)
            laptop.save()
            laptop.sync()
    desk.at("2024-03-04 09:00")
    document.path.write_bytes(copy.read_bytes())
    document.file_version()
    assert desk.days(document)[-1] == (4, 11, 0, 31)
    document.sync()
    assert [each[:2] for each in desk.days(document) if each[1]] == [(2, 11)]
    assert document.goal.daily == 500


def test_commits_count_by_author_and_date_and_typed_work_is_not_counted_again(desk):
    path = desk.folder / "a.md"
    for day, author, count in (1, "Ann", 100), (2, "Ann", 7), (3, "Bo", 40):
        path.write_text((path.read_text() if day > 1 else "") + desk.words(count) + "\n\n")
        desk.commit(f"2024-03-0{day}T12:00:00", author)
    desk.at("2024-03-05 09:00")
    with Document.open(path) as document:
        desk.write(document, 9)
        document.save()
        desk.commit("2024-03-05T09:01:00")
        desk.at("2024-03-05 09:02")
        desk.write(document, 2)
        document.save()
        desk.commit("2024-03-06T12:00:00")
        desk.at("2024-03-07 09:00")
        document.git_import()
        assert desk.days(document) == [(1, 0, 0, 100), (2, 7, 0, 107), (3, 0, 0, 147), (5, 11, 0, 158)]


def test_days_are_local_across_a_change_of_clocks_and_of_zone(desk, document):
    for moment, count in ("10T04:59Z", 1), ("10T05:01Z", 2), ("11T03:59Z", 4), ("11T04:01Z", 8):
        desk.at(f"2024-03-{moment}")
        desk.write(document, count)
    desk.zone("EST5EDT,M3.2.0,M11.1.0")  # the 10th has 23 hours
    assert [each[:2] for each in desk.days(document)[1:]] == [(9, 1), (10, 6), (11, 8)]
    desk.zone("<+0545>-5:45")
    assert [each[:2] for each in desk.days(document)[1:]] == [(10, 3), (11, 12)]


def test_the_memo_spares_the_reading_and_holds_no_text(desk, document, plait_home, monkeypatch):
    desk.write(document, "a secret phrase")
    document.save()
    days = document.progress()
    (memo,) = plait_home.glob("documents/*-memo")
    with monkeypatch.context() as patched:
        patched.setattr(lineage, "_legs_of", None)
        patched.setattr(source.Source, "_layout", None)
        assert document.progress() == days
    assert not any(word in unpack(memo.read_bytes()) for word in (b"secret", b"Ann", b"w1"))
    memo.write_bytes(memo.read_bytes()[:-3] + b"bad")
    assert document.progress() == days
    document.close()
    Document.forget(document.path, "secret ")
    assert not memo.exists()
    with Document.open(document.path) as again:
        assert again.progress()[0].total == again.count()
    Document.forget(document.path)
    assert not memo.exists()


def test_a_reading_that_is_given_up_keeps_what_it_had_found(desk, document, monkeypatch):
    desk.write(document, 5)
    steps = document.steps.ledger().days()
    assert any(share > 0.5 for share in steps)
    steps.close()
    monkeypatch.setattr(lineage, "_legs_of", None)
    assert desk.days(document) == [FIRST, (2, 5, 0, 25)]


@pytest.mark.parametrize("seed", range(4))
def test_against_a_model_that_knows_each_word(desk, document, seed):
    """It lists each fork's deeds, as (day, words written, words cut, number), and forgets undone ones."""
    chance, day, kept = random.Random(seed), 2, document.steps.ledger()
    deeds, totals, undoable = {"main": []}, {1: 20}, False

    def change(paragraphs, is_own=True):
        old, text = set(document.text().split()), "".join(each + "\n\n" for each in paragraphs if each)
        if text == document.text():
            return False
        document.author = "Ann" if is_own else "Bo"
        document.edit((0, 0), document.buffer.end, text)
        document.commit()
        document.author, new = "Ann", set(text.split())
        written, cut = (new - old, old - new) if is_own else ((), ())
        deeds[document.buffer.fork].append((day, frozenset(written), frozenset(cut), chance.random()))
        return True

    for step in range(70):
        paragraphs = document.text().split("\n\n")[:-1] or [desk.words(6)]
        at = chance.randrange(len(paragraphs))
        words, deed = paragraphs[at].split(), chance.randrange(11)
        was_undoable, undoable = undoable, False
        # Each of these has a day to itself, since the model does not follow words that they bring back.
        if deed in (0, 5, 8, 9) and day < 30:
            totals[day], day = document.count(), day + 1
            desk.at(f"2024-03-{day:02} 09:00")
        if deed in (1, 2):
            undoable = change([*paragraphs[:at], desk.words(chance.randrange(12, 30)), *paragraphs[at:]])
        elif deed == 3:
            start = chance.randrange(len(words) + 1)
            words[start : start + chance.randrange(3)] = desk.words(chance.randrange(3)).split()
            undoable = change([*paragraphs[:at], " ".join(words), *paragraphs[at + 1 :]])
        elif deed == 4:
            undoable = change(
                [*paragraphs[:at], desk.words(12), *paragraphs[at + 1 :]], chance.random() < 0.6
            )
        elif deed == 5 and day < 30:
            moved = paragraphs.pop(at)
            change(paragraphs)
            paragraphs.insert(chance.randrange(len(paragraphs) + 1), moved)
            change(paragraphs)
        elif deed == 6:
            paragraphs[at] = "".join(each + chance.choice("  \n") for each in words).strip()
            undoable = change(paragraphs)
        elif deed == 7 and was_undoable:
            document.undo()
            document.redo() if chance.random() < 0.5 else deeds[document.buffer.fork].pop()
        elif deed == 8 and day < 30:
            old = document.buffer.fork
            deeds[document.fork(f"f{step}").fork] = [*deeds[old]]
            change([*paragraphs, desk.words(12)])
            document.open_fork(old)
            way = chance.randrange(4)
            if way == 0:
                document.merge(f"f{step}")
            elif way == 1:
                document.restore(f"f{step}")
            elif way == 2:
                lines = document.lines_of(paragraphs=(len(paragraphs), len(paragraphs) + 1), at=f"f{step}")
                document.splice(f"f{step}", lines, (0, 0))
        elif deed == 10:
            finish(kept.days())

    totals[day] = document.count()
    written, cut = defaultdict(Counter), defaultdict(Counter)
    for when, *sets, _ in {each for own in deeds.values() for each in own}:
        written[when].update(sets[0])
        cut[when].update(sets[1])
    expected = [
        (each, len(written[each] - cut[each]), len(cut[each] - written[each]), totals[each])
        for each in totals
    ]
    listed = [each for each in expected if any(each[1:3]) or each[3] != totals.get(each[0] - 1)]
    assert desk.days(document) == listed
    assert finish(kept.days()) == document.progress()
    assert finish(kept.added_on(date(2024, 3, day))) == expected[-1][1]


def test_a_history_of_format_1_has_its_days(tmp_path):
    with Document.open(tmp_path / "old.md") as document:
        document.import_bundle(Path(__file__).parents[1] / "fixtures" / "format-1" / "history.plait")
        days = document.progress()
        assert days[0].total == document.count()
        assert sum(each.added for each in days) > 0


def test_streak_and_pace():
    days = [
        Workday(date(2024, 3, day), added, 10, 1000) for day, added in ((9, 150), (8, 110), (7, 30), (6, 110))
    ]
    standing = Standing(days, Goal(100, 1720, date(2024, 3, 13)), date(2024, 3, 10))
    assert dict(standing.lines()) == {
        "Today": "0 of 100 words",
        "Streak": "2 days",
        "Pace": "+72 words a day over the last 5 days",
        "Total": "1,000 of 1,720 words (58%)",
        "Target": "expected on 2024-03-20 at this pace; 2024-03-13 needs 180 a day",
    }
    assert Standing(days, Goal(), date(2024, 3, 10)).streak_days == 4
    later = dict(Standing(days, standing.goal, date(2024, 5, 1)).lines())
    assert later["Streak"] == "0 days (best 2)"
    assert later["Target"] == "not in sight at this pace; it was due on 2024-03-13"


def test_a_goal_that_is_set_wins_over_the_config(document, plait_home):
    config = plait_home.parent / "config.toml"
    config.write_text(f'daily_goal = 300\n[goals."{document.path}"]\ntarget = 9000\nby = 2030-01-01\n')
    assert document.goal == Goal(300, 9000, date(2030, 1, 1))
    document.goal = document.goal._replace(daily=0, by=None)
    config.write_text(config.read_text().replace("9000", "7000"))
    assert document.goal == Goal(0, 7000, None)
    with pytest.raises(BadRequest):
        document.goal = Goal(-1)
    assert [words_from(each) for each in ("80,000", " 80K", "", "12")] == [80_000, 80_000, 0, 12]


def test_the_command(desk, document, capsys):
    desk.write(document, 12)
    document.close()
    path = str(document.path)
    assert main(["progress", path, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == [
        {"day": "2024-03-02", "added": 12, "removed": 0, "total": 32},
        {"day": "2024-03-01", "added": 0, "removed": 0, "total": 20},
    ]
    for bad in ["--goal", "1.5"], ["--by", "soon"], ["--target", "9", "--by", "2024-02-30"]:
        assert main(["progress", path, *bad]) == 2
    assert main(["progress", path + "x"]) == 2
    assert (
        main(["progress", path, "--goal", "10", "--target", "64"]) == main(["progress", path, "-n", "1"]) == 0
    )
    last = capsys.readouterr().out.rpartition("Today")[2]
    assert "32 of 64 words (50%)" in last and "✓" in last and "2024-03-01" not in last
