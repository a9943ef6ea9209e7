"""Type into plait in real kitty, xterm and tmux, on four keyboard layouts, and check the file that it saves.

    python scripts/real_terminals.py [--terminals kitty tmux] [--layouts ru] [--pictures FOLDER]

Keys are pressed by their place on the keyboard, so the layout and the terminal decide what plait is sent.
It needs Xvfb, xdotool, setxkbmap, the terminals and, for pictures, ImageMagick. The exit status is 1 if any
run fails.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

# X's key codes, by what each key is on a US keyboard.
KEY_CODES = {
    **dict(zip("1234567890-=", range(10, 22), strict=True)),
    **dict(zip("qwertyuiop[]", range(24, 36), strict=True)),
    **dict(zip("asdfghjkl;'`", range(38, 50), strict=True)),
    **dict(zip("zxcvbnm,./", range(52, 62), strict=True)),
    "ctrl": 37,
    "shift": 50,
    "alt": 64,
    "altgr": 108,
    "caps": 66,
    "space": 65,
    "enter": 36,
    "tab": 23,
    "escape": 9,
    "home": 110,
    "end": 115,
}
PATIENCE_S = 15


class Layout(NamedTuple):
    keys: str
    text: str
    """What those keys type."""
    places: dict[str, str]
    """Where a shortcut's letter is, if not where a US keyboard has it."""


_RUSSIAN = Layout("shift+g h b d t n space ` shift+3 caps z caps", "Привет ё№Я", {})
LAYOUTS = {
    "us": Layout("shift+h i space shift+' ` shift+` shift+2 caps a caps /", 'Hi "`~@A/', {}),
    "de": Layout(
        "shift+' ' - altgr+e altgr+v altgr+b = shift+e space caps ; caps altgr+q", "Ääß€„“É Ö@", {"z": "y"}
    ),
    "fr": Layout(
        "[ e shift+[ i [ shift+q 2 9 0 space shift+1 altgr+e altgr+0",
        "êïÂéçà 1€@",
        {"a": "q", "q": "a", "z": "w", "w": "z"},
    ),
    "ru,us": _RUSSIAN,
    "ru": _RUSSIAN,
}
# xterm tells no program of ctrl and a Cyrillic letter, unless a Latin layout is loaded too.
WITHOUT_CTRL = {("xterm", "ru"), ("tmux-in-xterm", "ru")}
_KITTY = ("kitty", "--config=NONE", "-o", "remember_window_size=no")
_KITTY += ("-o", "initial_window_width=90c", "-o", "initial_window_height=24c")
_XTERM = ("xterm", "-u8", "-fa", "Monospace", "-fs", "11", "-geometry", "90x24")
_TMUX = ("tmux", "-u", "-f", os.devnull, "-S", "tmux.socket")
TERMINALS = {
    "kitty": _KITTY,
    "xterm": (*_XTERM, "-e"),
    "tmux": (*_KITTY, *_TMUX, "new-session"),
    # Through tmux, plait cannot ask xterm for this.
    "tmux-in-xterm": (*_XTERM, "-xrm", "*metaSendsEscape: true", "-e", *_TMUX, "new-session"),
}
SCRIPTS = (
    " ".join(f"किताबों{number}" for number in range(1, 31))
    + "\n\na❤️b 👍🏽c 👨‍👩‍👧d 🇫🇷e 😀f |\n雨停了，她推开门。「あっ」と言った。 한국어 |\n"
)


class Failure(Exception):
    pass


@contextmanager
def started(*command: str, **options) -> Iterator[subprocess.Popen]:
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


def wait_until(condition: Callable[[], object], complaint: Callable[[], str]) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        if time.monotonic() > deadline:
            raise Failure(complaint())
        time.sleep(0.05)


def press(chords: str, places: dict[str, str] | None = None) -> None:
    """Chords such as "ctrl+s", with spaces between."""
    steps = []
    for chord in chords.split():
        codes = [f"{KEY_CODES[(places or {}).get(name, name)]:03}" for name in chord.split("+")]
        steps += [word for code in codes for word in ("keydown", code)]
        steps += [word for code in reversed(codes) for word in ("keyup", code)]
    subprocess.run(["xdotool", *steps], check=True)


@contextmanager
def editing(terminal: str, text: str) -> Iterator[tuple[Path, subprocess.Popen]]:
    """plait on a file that holds `text`, once it is taking keys."""
    with tempfile.TemporaryDirectory() as folder:
        path, config = Path(folder, "text.md"), Path(folder, "config.toml")
        path.write_text(text)
        config.write_text("rewrap_width = 10\n")
        environment = {**os.environ, "PLAIT_HOME": f"{folder}/home", "PLAIT_CONFIG": str(config)}
        environment.pop("TMUX", None)
        shell = 'tty > tty; "$0" -m editor text.md; echo $? > status'
        command = (*TERMINALS[terminal], "sh", "-c", shell, sys.executable)
        with started(*command, cwd=folder, env=environment) as process:
            try:
                wait_until(lambda: is_raw(Path(folder, "tty")), lambda: "it did not start")
                time.sleep(1)
                yield path, process
            finally:
                if "tmux" in terminal:
                    subprocess.run([*_TMUX, "kill-server"], cwd=folder, capture_output=True)


def is_raw(name_file: Path) -> bool:
    device = name_file.read_text().strip() if name_file.exists() else ""
    return bool(device) and b"-icanon" in subprocess.run(["stty", "-F", device], capture_output=True).stdout


def check_keys(terminal: str, layout: Layout) -> None:
    with editing(terminal, "one two three four") as (path, process):

        def step(name: str, shortcuts: str, expected: str) -> None:
            press(f"{shortcuts} ctrl+s", layout.places)
            wait_until(lambda: path.read_text() == expected, lambda: f"{name}: got {path.read_text()!r}")

        step("alt+q", "alt+q", "one two\nthree four")
        step("undo", "ctrl+z", "one two three four")
        press("ctrl+a", layout.places)
        press(layout.keys)
        step("typing", "", layout.text)
        step("copy and paste", "ctrl+a ctrl+c end enter ctrl+v", f"{layout.text}\n{layout.text}")
        press("ctrl+e", layout.places)
        press(layout.keys)
        press("tab space")
        step("typing in a field, and replacing all", "alt+a", " \n ")
        press("escape")
        time.sleep(1)  # tmux waits half a second for what may follow an Esc.
        # Quitting with a change unsaved asks, and the key of the letter s answers.
        press("ctrl+a space ctrl+q s", layout.places)
        wait_until(lambda: process.poll() is not None, lambda: "it did not quit")
        if (path.read_text(), path.with_name("status").read_text()) != (" ", "0\n"):
            raise Failure(f"quitting: got {path.read_text()!r}")


def check_without_ctrl(terminal: str, layout: Layout) -> None:
    """*Save as* still saves. Without tmux between, ctrl+s at least types no letter."""
    with editing(terminal, "") as (path, _):
        press(f"{layout.keys} {'ctrl+s' * (terminal == 'xterm')} alt+s enter")
        wait_until(lambda: path.read_text() == layout.text, lambda: f"typing: got {path.read_text()!r}")


def take_pictures(terminal: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with editing(terminal, SCRIPTS):
        for name, keys in (("text", "end"), ("dialog", "ctrl+p s a")):
            press(keys)
            time.sleep(1)
            picture = folder / f"{terminal}-{name}.png"
            subprocess.run(["import", "-window", "root", "-trim", picture], check=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--terminals", nargs="+", choices=TERMINALS, default=list(TERMINALS))
    parser.add_argument("--layouts", nargs="*", choices=LAYOUTS, default=list(LAYOUTS))
    parser.add_argument("--pictures", type=Path, help="also keep pictures of Hindi, emoji and Chinese here")
    options, failures = parser.parse_args(), 0
    screen = ("Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1200x700x24")
    with started(*screen, stdout=subprocess.PIPE, text=True) as server:
        os.environ.update(DISPLAY=f":{server.stdout.readline().strip()}", LC_ALL="C.UTF-8")
        os.environ.pop("WAYLAND_DISPLAY", None)
        # With no window manager, keys go to the window under the pointer.
        subprocess.run(["xdotool", "mousemove", "300", "300"], check=True)
        press("shift")  # The keyboard that xdotool types on takes a layout only once it has been used.
        for terminal in options.terminals:
            for name in options.layouts:
                subprocess.run(["setxkbmap", name], check=True)
                lacks_ctrl = (terminal, name) in WITHOUT_CTRL
                try:
                    (check_without_ctrl if lacks_ctrl else check_keys)(terminal, LAYOUTS[name])
                    print(terminal, name, "passed, but has no ctrl" if lacks_ctrl else "passed", flush=True)
                except Failure as failure:
                    failures += 1
                    print(terminal, name, "FAILED:", failure, flush=True)
            if options.pictures:
                subprocess.run(["setxkbmap", "us"], check=True)
                take_pictures(terminal, options.pictures)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
