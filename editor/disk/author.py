"""The name of the person at the keyboard."""

import os
import pwd
import re
from contextlib import suppress
from pathlib import Path

from editor.config_file import as_name, configured_name

_BEYOND_A_PLAIN_READING = re.compile(r"^\s*\[\s*(?:include|user\s*\][ \t]*[^\s#;])|\\\r?$", re.I | re.M)
_USER_SECTION = re.compile(r"^\s*\[user\](.*?)(?=^\s*\[|\Z)", re.I | re.M | re.S)
_NAME = re.compile(r"^[ \t]*name[ \t]*=(.*)", re.I | re.M)
_GIT_PATIENCE_S = 2


def find_author(folder: Path | None) -> str:
    """The config's `author`, else git's user.name in that folder, else the login name. A few small reads."""
    return configured_name("author") or as_name(git_name(folder)) or as_name(_login_name())


def git_name(folder: Path | None) -> str:
    """Starting git would delay a keystroke, so it is asked only about files that are not plain to read."""
    name = ""
    if "GIT_CONFIG_COUNT" in os.environ:
        return _ask_git(folder)
    for path in _git_configs(folder):
        try:
            source = path.read_text(encoding="utf-8-sig", errors="replace")
        except NotADirectoryError:  # a linked work tree, whose .git is a file
            return _ask_git(folder)
        except OSError:
            continue
        names = [each for section in _USER_SECTION.findall(source) for each in _NAME.findall(section)]
        name = names[-1].strip() if names else name
        if _BEYOND_A_PLAIN_READING.search(source) or re.search(r'["\\#;]', name):
            return _ask_git(folder)
    return name


def _git_configs(folder: Path | None) -> list[Path]:
    """Later ones override earlier ones."""
    setting, home = os.environ.get, os.path.expanduser("~")
    paths = [] if setting("GIT_CONFIG_NOSYSTEM") else [setting("GIT_CONFIG_SYSTEM", "/etc/gitconfig")]
    if (chosen := setting("GIT_CONFIG_GLOBAL")) is not None:
        paths.append(chosen)
    else:
        paths += f"{setting('XDG_CONFIG_HOME') or home + '/.config'}/git/config", f"{home}/.gitconfig"
    tops = (each for each in (folder, *folder.parents) if os.path.lexists(f"{each}/.git")) if folder else ()
    if top := next(iter(tops), None):
        paths.append(f"{top}/.git/config")
    return [Path(each) for each in paths]


def _ask_git(folder: Path | None) -> str:
    import subprocess

    with suppress(OSError, subprocess.SubprocessError):
        command = "git", "-C", folder if folder and folder.is_dir() else "/", "config", "user.name"
        answer = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_GIT_PATIENCE_S, check=False
        )
        return answer.stdout.decode("utf-8", "replace")
    return ""


def _login_name() -> str:
    if name := os.environ.get("LOGNAME") or os.environ.get("USER"):
        return name
    with suppress(KeyError):
        return pwd.getpwuid(os.getuid()).pw_name
    return ""
