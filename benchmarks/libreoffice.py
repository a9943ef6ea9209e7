"""A real LibreOffice, with a scratch profile, driven over a named pipe."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

SYSTEM_PYTHON = "/usr/bin/python3"

Step = Sequence[Any]
"""A method of `libreoffice_hands.Hands`, and its arguments."""
Office = Callable[..., list[Any]]


def why_absent() -> str:
    if not shutil.which("soffice"):
        return "LibreOffice is not installed"
    has_uno = os.path.exists(SYSTEM_PYTHON) and not subprocess.call(
        [SYSTEM_PYTHON, "-c", "import uno"], stderr=subprocess.DEVNULL
    )
    return "" if has_uno else "LibreOffice's python3-uno is not installed"


@contextmanager
def libreoffice() -> Iterator[Office]:
    """Gives `office(path, *steps)`, which opens a file, takes the steps and returns their results."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        pipe = f"plait-{os.urandom(6).hex()}"
        flags = "--headless", "--norestore", "--nologo", f"--accept=pipe,name={pipe};urp;"
        program = subprocess.Popen(
            ["soffice", f"-env:UserInstallation={Path(profile).as_uri()}", *flags],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        script = Path(__file__).with_name("libreoffice_hands.py")
        hands = subprocess.Popen(
            [SYSTEM_PYTHON, "-I", script, pipe], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

        def office(path: Path, *steps: Step) -> list[Any]:
            assert hands.stdin and hands.stdout
            print(json.dumps([path, steps], default=str), file=hands.stdin, flush=True)
            reply = json.loads(hands.stdout.readline())
            if "error" in reply:
                raise RuntimeError(reply["error"])
            return list(reply["results"])

        try:
            yield office
        finally:
            hands.kill()
            hands.communicate()
            os.killpg(program.pid, signal.SIGTERM)
            program.wait()
