"""Files that get no history unless asked: secrets, and what programs hand to an editor for a moment."""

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
_SECRET_FILES = (
    r"(?i)/(\.env(\.[^/]+)?|[^/]+\.env|\.envrc|[^/]+\.(pem|key|ppk|p8|tfvars)|id_(rsa|dsa|ecdsa|ed25519)[\w-]*"
    r"|[._]netrc|\.(authinfo|pgpass|npmrc|pypirc|htpasswd|git-credentials|vault-token|my\.cnf|s3cfg)"
    r"|\.?(secrets?|credentials)\.(json|toml|ya?ml)|\.aws/credentials|\.kube/config|\.docker/config\.json"
    r"|\.ssh/(?!config$|known_hosts|authorized_keys)[^/.]+|etc/g?shadow)$"
)
_SAMPLE_SUFFIXES = ".example", ".sample", ".template", ".dist", ".md"
_TEMPORARY_FOLDERS = "/tmp", "/var/tmp", "/usr/tmp", "/dev/shm"
_ANCESTORS_ASKED = 3  # $EDITOR may be a script, run through a shell


def is_secret(path: Path | str) -> bool:
    """Whether the name, or the name that it links to, is one under which keys and passwords are kept."""
    names = os.path.abspath(path), os.path.realpath(path)
    return any(re.search(_SECRET_FILES, name) and not name.endswith(_SAMPLE_SUFFIXES) for name in names)


def wants_history(path: Path | str) -> bool:
    """False for commit messages and secrets."""
    real = os.path.realpath(path)
    if is_secret(path):
        return False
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
