"""A git repository as a remote: one ref for each segment, `refs/plait-sync/ENTRY/NAME`, and no branch.

No two writers ever move one ref, so nothing needs a lock or a retry. Nothing of git's is kept on this
machine: each transfer goes through a scratch repository.
"""

import os
import signal
import subprocess
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from editor.disk import catalog
from editor.errors import BadRequest
from editor.exchange.git.repository import Repository, plain_environment, reason_in
from editor.store.sync_notes import without_password
from editor.sync import Result
from editor.sync.remotes import ENTRY, NAME, Unreachable

_REFS = "refs/plait-sync"
_LISTING_PATIENCE_S, _TRANSFER_PATIENCE_S = 60, 1800
_SHA256_DIGITS = 64
_SHA256_CONFIG = "[core]\nrepositoryformatversion = 1\n[extensions]\nobjectformat = sha256\n"
_NO_PROMPTS = {
    "GIT_TERMINAL_PROMPT": "0",
    "GIT_ASKPASS": "",
    "SSH_ASKPASS_REQUIRE": "never",
    "GCM_INTERACTIVE": "never",
}


class GitRemote:
    def __init__(self, address: str) -> None:
        self._address, self._is_sha256 = address, False

    def entries(self) -> list[str]:
        return sorted({entry for entry, _, _ in self._refs(f"{_REFS}/*")})

    def listing(self, entry: str) -> dict[str, str]:
        return {name: commit for each, name, commit in self._refs(f"{_REFS}/{entry}/*") if each == entry}

    def fetch(self, entry: str, names: Collection[str]) -> dict[str, bytes]:
        return self._in_its_format(partial(self._fetch, entry, names)) if names else {}

    def put(self, entry: str, name: str, data: bytes) -> tuple[str, str]:
        return name, self._in_its_format(partial(self._put, entry, name, data))

    def delete(self, entry: str, names: Collection[str]) -> None:
        self._in_its_format(partial(self._delete, entry, names))

    def _in_its_format(self, transfer: Callable[[], Result]) -> Result:
        """The scratch repository must have the remote's kind of ids, which an empty one does not show."""
        try:
            return transfer()
        except Unreachable as error:
            if self._is_sha256 or "algorithm" not in str(error):
                raise
        self._is_sha256 = True
        return transfer()

    def _fetch(self, entry: str, names: Collection[str]) -> dict[str, bytes]:
        found = {}
        with _scratch(self._is_sha256) as (folder, scratch):
            # A pattern, unlike a name, may match nothing: another machine may just have compacted it.
            wanted = [f"{_REFS}/{entry}/{name}*:{_REFS}/{name}*" for name in names]
            self._ask(folder, "fetch", "--quiet", "--no-tags", "--no-auto-gc", "--", self._address, *wanted)
            refs = scratch.run("for-each-ref", "--format=%(refname:lstrip=2) %(tree)", _REFS).decode()
            with scratch.objects() as objects:
                for name, _, tree in (line.partition(" ") for line in refs.splitlines()):
                    if name in names:
                        blob = objects.blob_at(tree, b"segment") if tree else None
                        found[name] = objects.read(blob) if blob else b""
        return found

    def _put(self, entry: str, name: str, data: bytes) -> str:
        ref = f"{_REFS}/{entry}/{name}"
        stream = [
            f"commit {ref}\nmark :1\ncommitter plait <plait@localhost> 1000000000 +0000\n".encode(),
            b"data 8\nSegment\nM 100644 inline segment\ndata %d\n" % len(data),
            data,
            b"\nget-mark :1\ndone\n",
        ]
        with _scratch(self._is_sha256) as (folder, scratch):
            commit = scratch.run("fast-import", "--quiet", "--done", given=stream).decode().strip()
            self._push(folder, [f"+{ref}:{ref}"])
        return commit

    def _delete(self, entry: str, names: Collection[str]) -> None:
        with _scratch(self._is_sha256) as (folder, _):
            self._push(folder, [f":{_REFS}/{entry}/{name}" for name in names])

    def _refs(self, pattern: str) -> Iterator[tuple[str, str, str]]:
        for line in self._ask(None, "ls-remote", "--", self._address, pattern).splitlines():
            commit, _, ref = line.partition(f"\t{_REFS}/")
            entry, _, name = ref.partition("/")
            self._is_sha256 = len(commit) == _SHA256_DIGITS
            if ENTRY.fullmatch(entry) and NAME.fullmatch(name):
                yield entry, name, commit

    def _push(self, folder: Path, changes: list[str]) -> None:
        options = "--quiet", "--no-verify", "--no-follow-tags", "--no-signed"
        self._ask(folder, "push", *options, "--", self._address, *changes)

    def _ask(self, folder: Path | None, *arguments: str) -> str:
        """Git runs in a session of its own, so that neither it nor ssh has a terminal on which to prompt."""
        try:
            process = subprocess.Popen(
                ["git", *(["--git-dir=."] if folder else []), *arguments],
                cwd=folder or "/",
                env=plain_environment() | _NO_PROMPTS | {"LANGUAGE": "en"},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
        except OSError as error:
            raise Unreachable(f"cannot run git ({error.strerror}); install it, or add it to PATH") from None
        with process:
            try:
                answer, complaints = process.communicate(
                    timeout=_TRANSFER_PATIENCE_S if folder else _LISTING_PATIENCE_S
                )
            except subprocess.TimeoutExpired:
                raise Unreachable("git got no answer from the remote") from None
            finally:
                if process.returncode is None:
                    with suppress(OSError):
                        os.killpg(process.pid, signal.SIGKILL)
        if process.returncode:
            raise Unreachable(f"git: {without_password(reason_in(complaints))}")
        return answer.decode("utf-8", "replace")


def named_remote(name: str, folder: Path) -> tuple[Path, str] | None:
    """The top of the work tree that holds the folder, and the URL that it has under that name."""
    with suppress(BadRequest):
        repository = Repository(folder)
        url = repository.run("remote", "get-url", "--", name)
        top = repository.run("rev-parse", "--show-toplevel")
        return Path(os.fsdecode(top.rstrip(b"\n"))), os.fsdecode(url.rstrip(b"\n"))
    return None


def clear_scratch() -> None:
    """Remove the scratch repositories that a killed plait left, since they hold text."""
    import shutil

    for folder in (catalog.home() / "transit").glob("*"):
        with suppress(OSError, ValueError):
            try:
                os.kill(int(folder.name.partition("-")[0]), 0)
                is_left = time.time() - folder.stat().st_mtime > 2 * _TRANSFER_PATIENCE_S
            except ProcessLookupError:
                is_left = True
            if is_left:
                shutil.rmtree(folder)


@contextmanager
def _scratch(is_sha256: bool) -> Iterator[tuple[Path, Repository]]:
    import shutil
    from tempfile import mkdtemp

    folder = None
    try:
        clear_scratch()
        (catalog.home() / "transit").mkdir(mode=0o700, parents=True, exist_ok=True)
        folder = Path(mkdtemp(prefix=f"{os.getpid()}-", dir=catalog.home() / "transit"))
        for part in "objects", "refs":
            (folder / part).mkdir()
        (folder / "HEAD").write_text("ref: refs/heads/none\n")
        if is_sha256:
            (folder / "config").write_text(_SHA256_CONFIG)
        yield folder, Repository(folder, is_bare=True)
    except (OSError, BadRequest) as error:
        raise Unreachable(f"git could not carry the history: {error}") from error
    finally:
        if folder:
            shutil.rmtree(folder, ignore_errors=True)
