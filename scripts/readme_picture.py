"""Drive the demo in tmux and draw the README's picture: the history panel, and below it a splice.

python scripts/readme_picture.py
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from screenshot import to_svg

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "img" / "history-and-splice.svg"
COLUMNS, ROWS = 116, 22
PATIENCE_S = 20
SETTLE_S = 0.5
SCENES = [
    [("A tour of plait", ["C-t"]), ("first-person", ["Down", "Down", "Down"]), ("first-person as of", [])],
    [("first-person as of", ["s"]), ("From first-person", [])],
]
"""For each capture: what to wait for on the screen, and the keys to press then."""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tmux.conf").write_text("set -g status off\n")
        settings = {"TMPDIR": folder, "PLAIT_CONFIG": f"{folder}/config.toml", "COLORTERM": "truecolor"}

        def tmux(*arguments: object) -> str:
            command = [
                "tmux",
                "-u",
                "-S",
                f"{folder}/socket",
                "-f",
                f"{folder}/tmux.conf",
                *map(str, arguments),
            ]
            return subprocess.check_output(command, env=os.environ | settings, encoding="utf-8")

        tmux("new-session", "-d", "-x", COLUMNS, "-y", ROWS, sys.executable, "-m", "editor", "demo")
        captures = []
        try:
            for scene in SCENES:
                for awaited, keys in scene:
                    deadline_s = time.monotonic() + PATIENCE_S
                    while awaited not in tmux("capture-pane", "-p"):
                        if time.monotonic() > deadline_s:
                            sys.exit(f"the screen never showed {awaited!r}")
                        time.sleep(0.1)
                    if keys:
                        tmux("send-keys", *keys)
                time.sleep(SETTLE_S)
                captures.append(tmux("capture-pane", "-p", "-e", "-N"))
        finally:
            tmux("kill-server")
    PICTURE.write_text(to_svg("\x1b[0m\n".join(captures), "#d8d4ca", "#000000"), encoding="utf-8")


if __name__ == "__main__":
    main()
