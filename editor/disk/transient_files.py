"""Files that other programs hand to an editor for a moment, and that must get no history."""

import os
import re
from contextlib import suppress
from pathlib import Path

_MESSAGE_FILES = (
    r"(COMMIT|TAG|NOTES|PULLREQ|ISSUE)_EDITMSG|(MERGE|SQUASH)_MSG|EDIT_DESCRIPTION|git-rebase-todo"
    r"|addp-hunk-edit\.diff|ADD_EDIT\.patch|svn-(commit|prop)(\.\d+)?\.tmp|hg-editor-.*|.*\.jjdescription"
    r"|bzr_log\..*|kubectl-edit-.*"
)
# Where pass, passage, gopass and ansible-vault put a decrypted secret.
_SECRET_FOLDERS = (
    r"/(tmp|shm|run|var/folders)/(.*/)?(pass|passage)\.\w+/|/(pass|passage)\.\w{13}/"
    r"|/gopass-(edit)?\d+/|/ansible-local-[^/]+/"
)
_TEMPORARY_FOLDERS = "/tmp", "/var/tmp", "/usr/tmp", "/dev/shm"
_ANCESTORS_ASKED = 3  # $EDITOR may be a script, run through a shell


def wants_history(path: Path | str) -> bool:
    """False for commit messages and decrypted secrets."""
    real = os.path.realpath(path)
    if "/.git/" in real or re.fullmatch(_MESSAGE_FILES, os.path.basename(real)):
        return False
    return not (re.search(_SECRET_FOLDERS, real) or (_is_temporary(real) and _is_run_for_a_secret()))


def _is_temporary(real: str) -> bool:
    folders = filter(None, (*_TEMPORARY_FOLDERS, os.environ.get("TMPDIR")))
    return any(real.startswith(os.path.join(os.path.realpath(folder), "")) for folder in folders)


def _is_run_for_a_secret() -> bool:
    """The copies that sops and sudoedit make have ordinary names, so ask who started us."""
    # `sudo -e` leaves the environment alone, whereas `sudo plait` sets SUDO_COMMAND.
    keepers = {"sops", "sudoedit"} if "SUDO_COMMAND" in os.environ else {"sops", "sudoedit", "sudo"}
    process_id = os.getppid()
    with suppress(OSError, ValueError):
        for _ in range(_ANCESTORS_ASKED):
            name, process_id = _name_and_parent(process_id)
            if name in keepers:
                return True
    return False


def _name_and_parent(process_id: int) -> tuple[str, int]:
    if os.path.exists("/proc/self/stat"):
        before, _, after = Path(f"/proc/{process_id}/stat").read_bytes().rpartition(b")")
        name, parent = before.partition(b"(")[2], after.split()[1]
    else:
        import subprocess

        command = ["ps", "-o", "ppid=", "-o", "comm=", "-p", str(process_id)]
        parent, name = subprocess.run(command, capture_output=True).stdout.strip().split(maxsplit=1)
    return os.path.basename(os.fsdecode(name)), int(parent)
