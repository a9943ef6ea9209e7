from datetime import date

from editor.goals import Goal
from editor.text.clock import backdated
from editor.ui.config import load_config
from tests.document.helpers import opened, replace
from tests.ui.helpers import editing, running


async def test_the_goal_is_set_on_the_chart_and_the_status_line_follows_the_typing(tmp_path):
    async with editing(tmp_path, "Already here.\n") as ui:
        await ui.type("one two three ")
        await ui.press("alt+p")
        assert "3 words" in ui.screen and "+3" in ui.screen
        await ui.type("gsoon\n")
        assert "give a number of words" in ui.screen
        await ui.press("escape")
        await ui.type("g4\nt1k\n2099-01-01\n")
        assert "3 of 4 words" in ui.screen and "5 of 1,000 words" in ui.screen and "2099-01-01" in ui.screen
        await ui.resize(30, 6)
        await ui.resize(80, 24)
        await ui.press("i", "end", "escape")
        await ui.type("four ")
        await ui.until(lambda: "today 4/4" in ui.status)


async def test_a_book_shows_the_day_of_all_its_chapters(tmp_path, plait_home):
    (plait_home.parent / "config.toml").write_text(f'[goals."{tmp_path}"]\ndaily = 9\n')
    for name in "1.md", "2.md":
        (tmp_path / name).write_text(f"Chapter {name}\n")
    async with running([tmp_path]) as ui:
        await ui.type("one two ")
        await ui.command("next-chapter")
        await ui.type("three ")
        await ui.until(lambda: "today 3/9" in ui.status)
        assert ui.app.whole.goal == Goal(9)


def test_mistakes_in_goals_are_reported(plait_home):
    (plait_home.parent / "config.toml").write_text('aliases = "me"\n[goals."~/novel"]\ntraget = 5\n')
    assert [each.partition(", ")[2] for each in load_config().mistakes] == [
        'line 1: aliases must be a list of your other names, like ["ann", "Ann Lee"]',
        "line 2: a goal has daily, target and by, but no “traget”",
    ]


async def test_a_long_rest_takes_one_row(tmp_path):
    with backdated(401 * 86400), opened(path := tmp_path / "a.md", "Old.\n") as document:
        replace(document, "Old.", "Old. And five more words here.")
        document.save()
        idle_days = (date.today() - date.fromtimestamp(document.entry().time_s)).days - 1
    async with running([path]) as ui:
        await ui.press("alt+p")
        assert str(date.today()) in ui.screen and f"{idle_days} idle days" in ui.screen and "+5" in ui.screen
