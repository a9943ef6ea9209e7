"""The user's TOML file of options and keys. A mistake is reported by line and spoils nothing else."""

import os
import re

from editor.config_file import as_name, config_path
from editor.ui.commands import COMMANDS
from editor.ui.key_presets import KEY_PRESETS
from editor.ui.kit.theme import THEMES

_CHOICES = {"theme": THEMES, "clipboard": ("auto", "terminal")}
_RANGES = {
    "column_width": (20, 1000),
    "rewrap_width": (10, 1000),
    "tab_size": (1, 16),
    "scroll_margin": (0, 50),
    "daily_goal": (0, 1_000_000),
}
_SWITCHES = ("centre", "line_numbers", "indent_with_tabs", "continue_lists", "styling", "spelling")
_NAMES = ("author", "machine", "language")
_MODIFIERS = ("alt", "ctrl", "meta", "shift", "super")
_NAMED_KEY = r"f\d\d?|up|down|left|right|home|end|pageup|pagedown|insert|delete|backspace|enter|tab|escape"
# A terminal sends these as other keys, so a command bound to one would never run.
_SENT_AS = {"ctrl+h": "backspace", "ctrl+i": "tab", "ctrl+m": "enter"}


class Config:
    """The options, at their defaults until `load_config` changes them."""

    def __init__(self) -> None:
        self.theme = "auto"
        self.clipboard = "auto"
        self.centre = True
        self.column_width = 80
        self.rewrap_width = 72
        self.tab_size = 4
        self.scroll_margin = 2
        self.line_numbers = False
        self.indent_with_tabs = False
        self.continue_lists = True
        self.styling = True
        self.spelling = not os.environ.get("PLAIT_NO_SPELLING")
        self.final_newline: bool | list[str] = False
        self.key_preset = "plait"
        self.author = self.machine = self.language = ""
        self.daily_goal = 0
        self.aliases: list[str] = []
        self.goals: dict[str, object] = {}
        self.keys: dict[str, list[str]] = {}
        self.mistakes: list[str] = []


def load_config() -> Config:
    """Read the config file, if there is one. Never raises: see `Config.mistakes`."""
    config, path = Config(), config_path()
    if not path.is_file():
        return config
    import tomllib

    try:
        source = path.read_text(encoding="utf-8-sig")
        table = tomllib.loads(source)
    except (OSError, ValueError) as error:
        config.mistakes.append(f"{path} was not used: {error}")
        return config
    keys = table.pop("keys") if isinstance(table.get("keys"), dict) else {}
    for settings, apply in ((table, _set_option), (keys, _bind)):
        for name, value in settings.items():
            try:
                apply(config, name, value)
            except ValueError as mistake:
                line = _line_of(name, source, in_keys=settings is keys)
                config.mistakes.append(f"{path}, line {line}: {mistake}")
    preset = KEY_PRESETS[config.key_preset]
    config.keys = {
        name: keys.split() for name, keys in preset.items() if name not in config.keys
    } | config.keys
    return config


def _line_of(name: str, source: str, *, in_keys: bool) -> int:
    """tomllib keeps no positions, so look for where the name is set."""
    heading = re.search(r"^\s*\[?\s*keys\b", source, re.MULTILINE) if in_keys else None
    setting = re.compile(rf"""^[^#\n]*?(?<![\w-]){re.escape(name)}["']?\s*[=.\]]""", re.MULTILINE)
    found = setting.search(source, heading.start() if heading else 0)
    return source.count("\n", 0, found.start() if found else 0) + 1


def _unknown(kind: str, name: str, known: list[str]) -> ValueError:
    from difflib import get_close_matches

    close = get_close_matches(name, known, 1)
    return ValueError(f"there is no {kind} “{name}”" + (f"; did you mean “{close[0]}”?" if close else ""))


def _set_option(config: Config, name: str, value: object) -> None:
    if name in ("keys", "key_preset"):  # TOML cannot have both `keys = "nano"` and a table of keys
        if value not in list(KEY_PRESETS):
            raise ValueError(f"{name} must be one of {', '.join(KEY_PRESETS)}")
        name = "key_preset"
    elif name == "final_newline":
        if not (isinstance(value, bool) or (isinstance(value, list) and {*map(type, value)} <= {str})):
            raise ValueError('final_newline must be true, false or a list of names like ["crontab*", "*.c"]')
    elif name == "aliases":
        if not (isinstance(value, list) and {*map(type, value)} <= {str}):
            raise ValueError('aliases must be a list of your other names, like ["ann", "Ann Lee"]')
    elif name == "goals":
        from editor.goals import require_goals

        require_goals(value)
    elif name in _CHOICES:
        if value not in _CHOICES[name]:
            raise ValueError(f"{name} must be one of {', '.join(_CHOICES[name])}")
    elif name in _RANGES:
        least, most = _RANGES[name]
        if type(value) is not int or not least <= value <= most:
            raise ValueError(f"{name} must be a whole number from {least} to {most}")
    elif name in _NAMES:
        if not (isinstance(value, str) and as_name(value)):
            raise ValueError(f"{name} must be a name in quotes")
    elif name in _SWITCHES:
        if not isinstance(value, bool):
            raise ValueError(f"{name} must be true or false")
    else:
        raise _unknown(
            "option",
            name,
            [
                *_CHOICES,
                *_RANGES,
                *_SWITCHES,
                *_NAMES,
                "keys",
                "key_preset",
                "final_newline",
                "aliases",
                "goals",
            ],
        )
    setattr(config, name, value)


def _bind(config: Config, command_id: str, value: object) -> None:
    if command_id not in COMMANDS:
        raise _unknown("command", command_id, list(COMMANDS))
    keys = [_key_name(key) for key in (value if isinstance(value, list) else [value])]
    for other, taken in config.keys.items():
        if shared := set(keys) & set(taken):
            raise ValueError(f"{min(shared)} is already given to {other}")
    config.keys[command_id] = keys


def _key_name(key: object) -> str:
    """The key as Textual names it, with its modifiers in order."""
    *modifiers, name = str(key).lower().split("+")
    typed = re.fullmatch(r"[a-z0-9@]|space|underscore|backslash", name) and set(modifiers) - {"shift"}
    if not (set(modifiers) <= set(_MODIFIERS) and (typed or re.fullmatch(_NAMED_KEY, name))):
        raise ValueError(f'“{key}” is not a key that can be bound; write one like "ctrl+u", "alt+x" or "f4"')
    name = "+".join([*sorted(set(modifiers)), name])
    if name in _SENT_AS:
        raise ValueError(f"most terminals send {name} as {_SENT_AS[name]}; choose another key")
    return name
