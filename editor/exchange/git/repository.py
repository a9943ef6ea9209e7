"""Running git. Only plumbing is used, never a shell, and paths and names travel as bytes."""

import os
import re
import subprocess
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, NamedTuple

from editor.errors import BadRequest
from editor.text.visible import visible

VERSION_TRAILER = "Plait-Version"
"""Ends each exported commit's message, so that importing knows the version for its own."""

# A hook or an alias sets these for its own repository, and they would override the one asked for.
_REDIRECTIONS = "GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY"
_FOLDER_MODE = b"40000"
_FILE_MODES = b"100"


class Commit(NamedTuple):
    id: str
    tree: str
    parents: list[str]
    time_s: int
    subject: str
    exported_from: str | None
    author: str


class TreeEntry(NamedTuple):
    name: bytes
    id: str
    is_folder: bool
    is_file: bool


class Repository:
    """The repository that holds a folder. Whatever git refuses is raised as a BadRequest."""

    def __init__(self, folder: Path, *, is_bare: bool = False) -> None:
        """With `safe.bareRepository=explicit`, git uses a bare one only when told that it is one."""
        self._folder, self._options = folder, ["--git-dir=."] if is_bare else []

    def at_top(self) -> "Repository":
        """The same repository, in which paths count from the top of its work tree."""
        top = None if self._options else self.ask("rev-parse", "--show-toplevel")
        return Repository(Path(top)) if top else self

    def run(self, *arguments: str, given: Iterable[bytes] = ()) -> bytes:
        """What git prints, having read `given`."""
        with _temporary_file() as printed:
            with self._process(arguments, printed) as process:
                assert process.stdin
                process.stdin.writelines(given)
            printed.seek(0)
            return printed.read()

    def ask(self, *arguments: str) -> str | None:
        """A one-line answer, or None where git has none."""
        try:
            return os.fsdecode(self.run(*arguments).removesuffix(b"\n"))
        except BadRequest:
            return None

    def path_of(self, file: Path) -> bytes | None:
        """The file's path within the work tree, if it lies there."""
        top, real = self.ask("rev-parse", "--show-toplevel"), Path(os.path.realpath(file))
        return os.fsencode(real.relative_to(top)) if top and real.is_relative_to(top) else None

    def refs(self) -> dict[str, str]:
        """Full name -> commit, for every branch and tag that leads to one."""
        fields = "%(refname) %(objecttype) %(objectname) %(*objecttype) %(*objectname) %(symref)"
        listing = self.run("for-each-ref", f"--format={fields}", "refs/heads", "refs/remotes", "refs/tags")
        found = {}
        for line in listing.splitlines():
            name, kind, target, tagged_kind, tagged, alias = os.fsdecode(line).split(" ")
            if "commit" in (kind, tagged_kind) and not alias:
                found[name] = tagged or target
        return found

    def commits(self, tips: Iterable[str]) -> list[Commit]:
        """The tips and their ancestors, parents first. In a shallow clone the oldest have no parents."""
        fields = "%H", "%T", "%P", "%at", "%an", "%s", "%b"
        arguments = (
            "--date-order",
            "--reverse",
            "--encoding=UTF-8",
            "--format=%x00" + "%x00".join(fields) + "%x00",
        )
        listing = self.run("rev-list", *arguments, "--stdin", given=(f"{tip}\n".encode() for tip in tips))
        values = listing.decode("utf-8", "replace").split("\0")
        commits = []
        for start in range(1, len(values), len(fields) + 1):
            commit, tree, parents, time_s, author, subject, body = values[start : start + len(fields)]
            trailer = re.search(rf"^{VERSION_TRAILER}: ([0-9a-f]{{16}})$", body, re.MULTILINE)
            commits.append(
                Commit(
                    commit,
                    tree,
                    parents.split(),
                    int(time_s or 0),
                    subject,
                    trailer[1] if trailer else None,
                    author,
                )
            )
        return commits

    def renames(self, old: str, new: str | None) -> dict[bytes, bytes]:
        """Old path -> new path between two commits; without `new`, from a commit to what is staged."""
        compared = ("diff-tree", "-r", old, new) if new else ("diff-index", "--cached", old)
        fields = self.run(
            compared[0], "-z", "-M", "--name-status", "--diff-filter=R", *compared[1:], "--"
        ).split(b"\0")
        return dict(zip(fields[1::3], fields[2::3], strict=True))

    @contextmanager
    def objects(self) -> Iterator["Objects"]:
        with self._process(("cat-file", "--batch"), subprocess.PIPE) as process:
            assert process.stdin and process.stdout
            yield Objects(process.stdin, process.stdout)

    @contextmanager
    def _process(
        self, arguments: tuple[str, ...], output: IO[bytes] | int
    ) -> Iterator["subprocess.Popen[bytes]"]:
        environment = plain_environment()
        command = ["git", "-C", os.fspath(self._folder), *self._options, *arguments]
        with _temporary_file() as complaints:
            try:
                process = subprocess.Popen(
                    command, stdin=subprocess.PIPE, stdout=output, stderr=complaints, env=environment
                )
            except OSError as error:
                raise BadRequest(
                    f"cannot run git ({error.strerror}); install it, or add it to PATH"
                ) from None
            # A broken pipe means that git has given up, and its own words say why.
            with suppress(BrokenPipeError), process:
                try:
                    yield process
                except BrokenPipeError:
                    raise
                except BaseException:
                    process.kill()
                    with suppress(BrokenPipeError):
                        process.communicate()
                    raise
            if process.wait():
                complaints.seek(0)
                raise BadRequest(
                    f"git cannot use {visible(str(self._folder))}: {reason_in(complaints.read())}"
                )


def _temporary_file() -> IO[bytes]:
    """Imported late, since a sync with nothing new needs none."""
    from tempfile import TemporaryFile

    return TemporaryFile()


def plain_environment() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if name not in _REDIRECTIONS}


def reason_in(complaints: bytes) -> str:
    lines = complaints.decode("utf-8", "replace").splitlines() or ["it gave no reason"]
    fatal = [line.removeprefix("fatal: ") for line in lines if line.startswith("fatal: ")]
    return visible((fatal or lines)[0])


class Objects:
    """Reads trees and blobs from one running git."""

    def __init__(self, requests: IO[bytes], answers: IO[bytes]) -> None:
        self._requests, self._answers = requests, answers
        self._entries: dict[tuple[str, bytes], TreeEntry | None] = {}

    def read(self, object_id: str) -> bytes:
        self._requests.write(f"{object_id}\n".encode())
        self._requests.flush()
        header = self._answers.readline().split()
        if len(header) == 3 and len(data := self._answers.read(int(header[2]))) == int(header[2]):
            self._answers.read(1)
            return data
        raise BadRequest(f"git cannot read its object {object_id}; try `git fsck`")

    def entries(self, tree: str) -> list[TreeEntry]:
        found = re.findall(rb"(?s)(\d+) ([^\0]+)\0(.{%d})" % (len(tree) // 2), self.read(tree))
        return [
            TreeEntry(name, target.hex(), mode.lstrip(b"0") == _FOLDER_MODE, mode.startswith(_FILE_MODES))
            for mode, name, target in found
        ]

    def blob_at(self, tree: str, path: bytes) -> str | None:
        """The id of the ordinary file at `path`: not a link, a folder or a submodule."""
        entry: TreeEntry | None = TreeEntry(b"", tree, True, False)
        for name in path.split(b"/"):
            entry = self._entry(entry.id, name) if entry and entry.is_folder else None
        return entry.id if entry and entry.is_file else None

    def _entry(self, tree: str, name: bytes) -> TreeEntry | None:
        if (tree, name) not in self._entries:
            self._entries[tree, name] = next((each for each in self.entries(tree) if each.name == name), None)
        return self._entries[tree, name]
