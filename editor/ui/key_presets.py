"""Whole sets of keys that the config file can ask for. Each changes the defaults as `[keys]` would."""

KEY_PRESETS: dict[str, dict[str, str]] = {
    "plait": {},
    "nano": {
        # Hands used to nano follow ctrl+o with Enter, which must meet a prompt and not the text.
        "save-as": "ctrl+o f12",
        "open": "ctrl+r",
        "quit": "ctrl+x ctrl+q",
        "help": "ctrl+g f1",
        "find": "ctrl+w ctrl+f",
        "find-next": "alt+w f3",
        "find-previous": "alt+q f2",
        "replace": "ctrl+backslash alt+r",
        "go-to": "ctrl+underscore alt+g",
        "cut-more": "ctrl+k",
        "copy": "alt+6 ctrl+c",
        "paste": "ctrl+u",
        "undo": "alt+u ctrl+z",
        "redo": "alt+e",
        "rewrap": "ctrl+j",
        "comment": "alt+3",
        "line-start": "home ctrl+a",
        "line-end": "end ctrl+e",
        "page-up": "pageup ctrl+y",
        "page-down": "pagedown ctrl+v",
        "delete-right": "delete ctrl+d",
        # plait's own commands, whose keys nano has taken.
        "fork": "alt+k",
        "search-history": "alt+h",
        "compare": "alt+v",
    },
}
