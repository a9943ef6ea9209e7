"""How a file in a work tree differs from its blob: line ends, encoding and `$Id$`. Git converts it."""

import os
from contextlib import suppress

from editor.errors import BadRequest, PlaitError
from editor.exchange.git.repository import Objects, Repository
from editor.text import encodings
from editor.text.encodings import Encoding

_ATTRIBUTES = "text", "crlf", "eol", "working-tree-encoding", "ident", "filter"
_WIDE_CODECS = "utf-16", "utf-32"


class Conversion:
    """The rules that the repository has today for one path. Filters, which are programs, are never run.

    Where a rule applies, each text costs one run of git.
    """

    def __init__(self, repository: Repository, path: bytes) -> None:
        self._repository, self._path = repository.at_top(), os.fsdecode(path)
        fields = self._repository.run("check-attr", "-z", *_ATTRIBUTES, "--", self._path).split(b"\0")
        given = zip(_ATTRIBUTES, map(os.fsdecode, fields[2::3]), strict=True)
        rules = {name: value for name, value in given if value != "unspecified"}
        text = rules.get("text", rules.get("crlf"))
        autocrlf = self._repository.ask("config", "--type=bool-or-str", "core.autocrlf") or "false"
        self._changes_line_ends = text != "unset" and bool(text or "eol" in rules or autocrlf != "false")
        self._changes_encoding = rules.get("working-tree-encoding", "unset") != "unset"
        self._applies = self._changes_line_ends or self._changes_encoding or rules.get("ident") == "set"
        self._options = ["-c", "core.safecrlf=false"]
        if "filter" in rules:
            for setting in "clean=", "smudge=", "process=", "required=false":
                self._options += "-c", f"filter.{rules['filter']}.{setting}"
        staged = (
            self._repository.ask("--literal-pathspecs", "ls-files", "-s", "--eol", "--", self._path) or ""
        )
        self._staged = staged.split()[:4]
        is_automatic = text == "auto" or not (text or "eol" in rules)
        if is_automatic and self._staged[3:] in (["i/crlf"], ["i/mixed"]) and not self._changes_encoding:
            self._applies = False  # `git add` leaves alone what was committed with CRLF

    def checked_out(self, objects: Objects, blob: str, encoding: Encoding, line_end: str | None) -> bytes:
        """A blob as git would write it to the work tree.

        Git takes either line end, and either byte order, for the same file. There the result follows the
        file as it is: `encoding`, and `line_end` if it has one.
        """
        stored = objects.read(blob)
        if not self._applies or b"\0" in stored[:8000]:
            return stored
        data = self._repository.run(*self._options, "cat-file", "--filters", f"--path={self._path}", blob)
        with suppress(PlaitError):
            is_wide = self._changes_encoding and encoding.codec.startswith(_WIDE_CODECS)
            text = stored.decode("utf-8", "surrogateescape") if is_wide else data.decode("latin-1")
            if self._changes_line_ends and line_end in ("\n", "\r\n") and b"\r" not in stored:
                text = text.replace("\r\n", "\n").replace("\n", line_end)
            return b"".join(encodings.encode([text], encoding)) if is_wide else text.encode("latin-1")
        return data

    def stored(self, data: bytes, encoding: Encoding) -> str | None:
        """Write the blob that `git add` would make of these bytes; None if it would hold just them."""
        if not self._applies:
            return None
        write = *self._options, "hash-object", "-w", "--stdin"
        try:
            return self._repository.run(*write, f"--path={self._path}", given=[data]).decode().strip()
        except BadRequest:
            if not self._changes_encoding:
                raise
        # A version from before the file had its present encoding. Git keeps such files as UTF-8.
        utf8 = encodings.decode(data, encoding).encode("utf-8", "backslashreplace")
        return self._repository.run(*write, "--no-filters", given=[utf8]).decode().strip()

    def mode(self, file: os.PathLike[str] | None) -> bytes:
        """The mode that `git add` would give the file."""
        is_executable = self._staged[:1] == ["100755"]
        if file and self._repository.ask("config", "--type=bool", "core.fileMode") != "false":
            with suppress(OSError):
                is_executable = bool(os.stat(file).st_mode & 0o100)
        return b"100755" if is_executable else b"100644"
