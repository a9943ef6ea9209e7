import re
from pathlib import Path

import pytest

from editor.ui.commands import COMMANDS
from editor.ui.config import Config, config_path, load_config
from tests.ui.helpers import editing

MANUAL = (Path(__file__).parents[2] / "docs" / "keys.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("source", "told"),
    [
        ('# theme = "x"\ntheme = "pink"', "line 2: theme must be one of"),
        ("\n\ntab_size = true", "line 3: tab_size must be a whole number"),
        ("center = false", "line 1: there is no option “center”; did you mean “centre”?"),
        ('theme = "dark"\n[keys]\nsave = "f9"\ntheme = "ctrl+"', "line 4: “ctrl+” is not a key"),
        ('[keys]\nsave = "s"', "line 2: “s” is not a key"),
        ('[keys]\nsav = "f9"', "line 2: there is no command “sav”"),
        ('[keys]\nsave = "f9"\nquit = ["F9"]', "line 3: f9 is already given to save"),
        ('[keys]\nsave = "ctrl+m"', "line 2: most terminals send ctrl+m as enter"),
        ("centre = true\ncentre true", "line 2"),
        ("\n[editor]\ncentre = true", "line 2: there is no option “editor”"),
    ],
)
def test_a_mistake_is_reported_by_line(source, told):
    config_path().write_text(source)
    [mistake] = load_config().mistakes
    assert told in mistake


async def test_options_and_keys_apply_despite_a_mistake(tmp_path):
    config_path().write_text(
        'theme = "light"\ncolumn_width = 40\ncolour = 1\n[keys]\nsave = ["F9", "ctrl+k"]\n'
    )
    async with editing(tmp_path, "a") as ui:
        assert "line 3" in ui.notices
        assert (ui.app.palette.name, ui.find("a")) == ("light", (19, 0))
        assert "F9 save" in ui.footer and "fork" not in ui.footer
        await ui.press("X", "ctrl+s")
        assert ui.path.read_text() == "a"
        await ui.press("ctrl+k")
        assert ui.path.read_text() == "Xa"


def test_the_manual_names_every_command_and_option_and_its_example_works():
    for command in COMMANDS.values():
        if not command.id.startswith("select-") or command.id == "select-all":
            keys = ", ".join(command.keys.split())
            assert f"| `{command.id}` | {keys}" in MANUAL
    assert all(f"| `{option}` |" in MANUAL for option in vars(Config()).keys() - {"keys", "mistakes"})
    config_path().write_text(re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1])
    config = load_config()
    assert config.keys and not config.mistakes
