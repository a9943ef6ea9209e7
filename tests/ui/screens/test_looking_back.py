"""The timeline as a writer reads it: sentences, the marked page, large changes, and the shaded text."""

import random
import subprocess
import time

import pytest

from editor.cli import main
from editor.document import Document
from editor.recall.timeline import Filter
from editor.ui.screens.timeline.redline import Redline
from tests.document.helpers import opened, position_of, replace
from tests.ui.helpers import editing, running
from tests.ui.screens.prepared import BOOK, book_with, marked
from tests.ui.screens.test_panel import listing, page, said

OPENING = "It was a bright cold day, and we had no notion of what lay ahead."
REWRITE = "Call me anything; names mattered little aboard that unlucky ship."
ESSAY = f"# Introduction\n\n{OPENING}\n\nWe set out.\n\n# Method\n\nWe rowed. It was slow.\n"
DAY_S = 86400


@pytest.fixture
def essay(tmp_path, monkeypatch):
    """A change a day, the third of which rewrote the introduction. The last is someone else's."""
    path, now_s = tmp_path / "essay.md", time.time()
    edits = [("bright", "bitter"), ("rowed", "sailed"), (OPENING.replace("bright", "bitter"), REWRITE)]
    edits += [("set out", "left"), ("slow", "quick")]
    with monkeypatch.context() as clock:
        clock.setattr(time, "time_ns", lambda: int((now_s - days * DAY_S) * 1e9))
        days = len(edits)
        with opened(path, ESSAY) as document:
            for edit in edits:
                days -= 1
                if not days:
                    document.author = "Ann"
                replace(document, *edit)
            document.save()
    return path


async def test_days_have_headings_and_sittings_say_where_what_and_who(essay):
    async with running([essay], size=(120, 40)) as ui:
        await ui.press("ctrl+t")
        assert "Today ─" in listing(ui) and "Yesterday ─" in listing(ui)
        assert "Ann · Method: changed to “quick”" in said(ui) and said(ui).count("·") == 1
        assert "Introduction: rewrote 1 paragraph" in said(ui)


async def test_the_version_before_the_introduction_was_rewritten_is_three_keys_away(essay):
    async with running([essay]) as ui:
        await ui.press("ctrl+t", "i", ",")
        assert "Method" not in listing(ui) and "Before this change: rewrote 1 paragraph" in ui.status
        assert "bitter" in page(ui) and "unlucky" not in page(ui)
        await ui.press(",")
        assert "no earlier large change" in ui.notices
        await ui.press("i", "end", ".")
        assert "We sailed." in page(ui).replace("rowed ", "") and "unlucky" not in page(ui)
        await ui.press("r")
        assert ui.text == ESSAY.replace("bright", "bitter").replace("rowed", "sailed")


async def test_a_cut_paragraph_shows_struck_out_and_only_words_are_tinted(tmp_path):
    edits = ("main", "Nobody on deck spoke of the whale.\n\n", ""), ("main", "late", "soon")
    async with running([book_with(tmp_path, *edits)], size=(120, 40)) as ui:
        await ui.press("ctrl+t")
        assert marked(ui, "removed-word") == ["Nobody on deck spoke of the whale.", "late"]
        assert marked(ui, "added-word") == ["soon"] and not marked(ui, "added")
        struck = [each.text for strip in ui.strips for each in strip if each.style and each.style.strike]
        assert struck == marked(ui, "removed-word")


class Marks:
    """Stands in for the view."""

    def mark(self, lines, spans):
        self.spans = spans

    def scroll_to_line(self, line, column):
        self.line = line


@pytest.mark.parametrize("seed", range(40))
def test_the_page_less_one_sides_marks_is_the_other_version(tmp_path, seed):
    chance, end = random.Random(seed), "\r\n" if seed % 3 else "\n"
    numbers = iter(range(10**6))

    def words(count):
        return "".join(f"w{next(numbers)}" + chance.choice([" "] * 5 + [end, end * 2]) for _ in range(count))

    with opened(tmp_path / "a.md", old := words(80).rstrip() + end * (seed % 2)) as doc:
        for _ in range(chance.randint(1, 5)):
            text = doc.text()
            starts = [0, *(at for at, letter in enumerate(text) if letter == "w"), len(text)]
            first = chance.randrange(len(starts))
            stop = starts[min(first + chance.choice([0, 1, 15]), len(starts) - 1)]
            new = " " * (starts[first] == len(text)) + words(chance.choice([0, 1, 12]))
            doc.edit(position_of(text, starts[first]), position_of(text, stop), new)
            doc.commit()
        row = next(filter(None, doc.timeline(Filter())))
        redline, view = Redline(doc.view(row.entry.id), doc.summary(row)), Marks()
        redline.show(view)
        lines = list(redline.iter_lines())
        assert len(lines) == redline.line_count and view.line < len(lines)
        assert [redline.line(at) for at in range(len(lines))] == lines
        for side, expected in ("added", old), ("removed", doc.text()):
            left = lines.copy()
            for (line, start), (_, stop), role in view.spans:
                if role.startswith(side):
                    left[line] = left[line][:start] + " " * (stop - start) + left[line][stop:]
            assert " ".join(left).split() == expected.split()


async def test_what_was_just_written_becomes_a_fork(essay):
    async with running([essay]) as ui:
        before = ui.text
        await ui.type("Oh. ")
        await ui.command("fork-sitting")
        await ui.type("risky\n")
        assert (ui.app.buffer.fork, ui.text) == ("risky", f"Oh. {before}")
        await ui.press("f5")
        assert (ui.app.buffer.fork, ui.text) == ("main", before) and "unsaved" not in ui.status
        await ui.press("ctrl+t", "down", "a")
        await ui.type("later\n")
        assert ui.text == before and "We set out." in ui.app.document.text("main")


async def test_small_changes_fold_under_large_ones(tmp_path):
    filler = "and the rest of this sentence is long enough for one word to be little"
    edits = [("main", f"take{n} ", f"take{n + 1} ") for n in range(40)]
    edits.insert(20, ("main", filler, "but now everything that follows has been said quite differently here"))
    async with running([book_with(tmp_path, *edits, text=f"At take0 {filler}.\n")]) as ui:
        await ui.press("ctrl+l")
        assert "3 wordings of this paragraph  39 small folded" in ui.rows[0]
        assert "take20 and the rest" in ui.screen and "▸ 20 small changes" in ui.screen
        await ui.press("right", "down")
        assert "wording 2 of 23" in ui.status
        await ui.press("left")
        assert "wording 1 of 3" in ui.status
        await ui.press("right", "down", "enter")
        assert ui.text.startswith("At take39 but")


async def test_search_brings_back_the_text_as_it_last_stood_and_marks_the_undone(tmp_path):
    async with editing(tmp_path, BOOK) as ui:
        replace(ui.app.document, " on deck", " else")
        await ui.press("ctrl+z")
        replace(ui.app.document, "Nobody on deck spoke of the whale.\n\n", "")
        await ui.press("ctrl+r", *"whale")
        assert "undone" in ui.rows[ui.find("Nobody else")[1] - 1]
        await ui.press("ctrl+y")
        assert ui.text == BOOK


async def test_sentences_are_shaded_by_age_and_enter_goes_to_the_version(essay):
    async with running([essay]) as ui:
        await ui.press("alt+t")
        assert marked(ui, "newest")[0] == "It was quick." and marked(ui, "newer")[0] == "We left."
        assert "# Method" not in marked(ui, "new")
        await ui.press("end")
        assert "by Ann" in ui.status
        await ui.press("left", "enter")
        assert marked(ui, "added-word") == ["sailed"] and not marked(ui, "newest")
        await ui.press("escape")
        assert not ui.app.modes and ui.app.cursor == (8, 0)


async def test_enter_on_a_sentence_finds_its_step_within_a_sitting(tmp_path):
    path = book_with(tmp_path, ("main", "late", "soon"), ("main", "calm", "wild"), ("main", "deck", "board"))
    async with running([path]) as ui:
        await ui.press("alt+t", "enter")
        assert [each[2] for each in ui.styled("added-word")] == ["wild"] and "deck" in page(ui)


@pytest.mark.parametrize("is_book", [False, True])
def test_diff_with_a_time_before_the_history_compares_with_the_beginning(tmp_path, capfd, is_book):
    (folder := tmp_path / "book").mkdir()
    (path := folder / "a.md").write_text(BOOK)
    target = str(folder if is_book else path)
    assert not main(["name", target, "first"])
    with Document.open(path) as document:
        replace(document, "calm", "wild")
        document.save()
    capfd.readouterr()
    assert not main(["diff", target, "yesterday"])
    out, err = capfd.readouterr()
    assert "+The sea was wild" in out and "comparing with the beginning" in err


async def test_a_long_title_is_cut_once_and_no_fact_is_broken_or_lost(tmp_path):
    title = "CHAPTER 2. The Carpet-Bag, and What Was in It."
    with opened(path := tmp_path / "a.md", f"# {title}\n\n{OPENING}\n\n# Two.\n\nWe rowed.\n") as document:
        replace(document, "rowed", "sailed")
        document.name("calm")
        replace(document, OPENING, REWRITE + " Again." * 20)
        replace(document, "sailed", "sank")
        document.save()
    async with running([path]) as ui:
        await ui.press("ctrl+t")
        assert "CHAPTER 2. The… and more:" in listing(ui) and "Two:" in listing(ui)
        assert "rewrote 1 paragraph," in listing(ui) and "added 15 words" in listing(ui)


async def test_an_imported_commit_leads_with_its_subject(tmp_path):
    git = "git", "-C", tmp_path, "-c", "user.name=Ann", "-c", "user.email=ann@example.com"
    subprocess.run([*git, "init", "-q"], check=True)
    for text, subject in (ESSAY, "Begin"), (ESSAY.replace("rowed", "sailed"), "Hoist the sail"):
        (tmp_path / "a.md").write_text(text)
        subprocess.run([*git, "add", "a.md"], check=True)
        subprocess.run([*git, "commit", "-qm", subject], check=True)
    with Document.open(tmp_path / "a.md") as document:
        document.git_import()
    async with running([tmp_path / "a.md"]) as ui:
        await ui.press("ctrl+t")
        assert "Hoist the sail Ann · Method: changed to “sailed”" in said(ui)


async def test_a_search_begun_in_the_history_runs_and_what_it_brings_back_has_no_lane(tmp_path):
    path = book_with(tmp_path, ("main", "Nobody on deck spoke of the whale.\n\n", ""))
    async with running([path], size=(120, 40)) as ui:
        await ui.press("ctrl+t", "end", "ctrl+r", *"spoke", "ctrl+y", "ctrl+t")
        assert ui.text == BOOK and "brought back from" in said(ui) and "╮" not in listing(ui)


async def test_shades_that_the_legend_could_not_tell_apart_are_one(tmp_path):
    edits = [("main", f"{old} ", f"{old}, ") for old in ("Nobody", "deck", "spoke", "came")]
    async with running([book_with(tmp_path, *edits)]) as ui:
        await ui.press("alt+t")
        assert ui.rows[-3].split() == ["Changed", "since", "just", "now", "earlier"]
