"""Where the user's config file is, and the options in it that apply without a screen."""

import os
from pathlib import Path

MAX_NAME_CHARS = 100


def config_path() -> Path:
    if chosen := os.environ.get("PLAIT_CONFIG"):
        return Path(chosen)
    from platformdirs import user_config_path

    return user_config_path("plait") / "config.toml"


def as_name(text: str) -> str:
    """A person's or a machine's name as one short, printable line."""
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())[
        :MAX_NAME_CHARS
    ].strip()


def configured(option: str) -> object:
    """An option's value, or None. The editor reports mistakes; here they count as no value."""
    try:
        source = config_path().read_text(encoding="utf-8-sig") if config_path().is_file() else ""
        if option not in source:  # importing the parser takes longer than all the rest
            return None
        import tomllib

        return tomllib.loads(source).get(option)
    except (OSError, ValueError):
        return None


def configured_name(option: str) -> str:
    """The name that an option gives, or ""."""
    return as_name(value) if isinstance(value := configured(option), str) else ""


def configured_names(option: str) -> list[str]:
    values = configured(option)
    return [as_name(each) for each in values if isinstance(each, str)] if isinstance(values, list) else []
