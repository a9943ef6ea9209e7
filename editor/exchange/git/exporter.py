"""Writing a history into git: forks as new branches, and the versions that matter as commits."""

import os
import re
from collections import Counter
from collections.abc import Callable, Container, Iterator
from functools import partial
from itertools import chain, count
from pathlib import Path

from editor.buffer.forks import Forks
from editor.exchange.git.commit_recorder import bytes_of, is_imported
from editor.exchange.git.conversion import Conversion
from editor.exchange.git.repository import VERSION_TRAILER, Repository
from editor.file.tracked_file import TrackedFile
from editor.history.versions import Versions
from editor.store.labels import free_name
from editor.store.records import Version
from editor.text.visible import visible

_BRANCHES, _TAGS = "refs/heads/", "refs/tags/"
_SCRATCH_REF = b"refs/plait/exporting"
"""fast-import wants a ref for every commit. This one is reset at the end, and so is never written."""
_MAX_REF_BYTES = 200
_SUBJECTS = {"start": "Start", "outside": "Edit outside plait", "merge": "Merge", "splice": "Splice"}


TreeChanges = Callable[[int, int | None], bytes]
"""What tells fast-import to make a version's files from those of another, or of none."""


def git_export(forks: Forks, file: TrackedFile, folder: Path) -> list[str]:
    return export_history(
        forks, folder, partial(_file_changes, forks.versions, file.path), forks.labels.saves()
    )


def export_history(
    forks: Forks, folder: Path, changes_in: Callable[[Repository], TreeChanges], saved: Container[int]
) -> list[str]:
    """Write each fork as plait/FORK and each name as the tag plait/NAME. Returns the branches.

    No ref is ever moved: where one exists and differs, the nearest free name is used. The same history
    gives the same commits. A folder that does not exist, or an empty one inside a repository, becomes a bare
    repository.
    """
    forks.commit_all()
    forks.labels.refresh()
    heads = {fork.name: forks.state(fork.name).head for fork in forks.all()}
    names = dict(sorted(forks.labels.names.items()))
    is_new = _is_vacant(folder)
    if is_new:
        Repository(Path()).run("init", "--quiet", "--bare", "--", os.fspath(folder))
    repository = Repository(folder, is_bare=is_new or _is_own_bare_repository(folder))
    existing = repository.refs()
    labelled = list({*heads.values(), *names.values()})
    commits = _choose_commits(forks.versions, labelled, saved)
    stream = _stream(forks.versions, commits, names, changes_in(repository), _committer(repository), labelled)
    answers = repository.run("fast-import", "--quiet", "--done", given=stream).decode().split()
    ids = dict(zip(labelled, answers, strict=True))
    branches = _choose_refs(_BRANCHES, {name: ids[key] for name, key in heads.items()}, existing)
    tags = _choose_refs(_TAGS, {name: ids[key] for name, key in names.items()}, existing)
    creations = [
        os.fsencode(f"create {ref}\0{id_}\0") for ref, id_ in (branches | tags).items() if ref not in existing
    ]
    repository.run("update-ref", "-z", "--stdin", given=creations)
    if is_new:
        repository.run("symbolic-ref", "HEAD", next(iter(branches)))
    return [ref.removeprefix(_BRANCHES) for ref in branches]


def _is_vacant(folder: Path) -> bool:
    """Given an empty folder inside a repository, git would write to that repository."""
    try:
        return not os.listdir(folder) and Repository(folder).ask("rev-parse", "--git-dir") is not None
    except OSError:
        return not os.path.lexists(folder)


def _is_own_bare_repository(folder: Path) -> bool:
    """Another user's is left for git to find, so that git's own rule on trusting it holds."""
    is_bare = all(os.path.exists(folder / part) for part in ("HEAD", "objects", "refs"))
    return is_bare and not os.path.lexists(folder / ".git") and folder.stat().st_uid == os.geteuid()


def _file_changes(versions: Versions, file: Path | None, repository: Repository) -> TreeChanges:
    path = (file and (repository.path_of(file) or os.fsencode(file.name))) or b"unnamed.txt"
    conversion = Conversion(repository, path)
    mode = conversion.mode(file)

    def changes(key: int, _parent: int | None) -> bytes:
        data = bytes_of(versions, key)
        return modification(path, mode, data, conversion.stored(data, versions[key].encoding))

    return changes


def modification(path: bytes, mode: bytes, data: bytes, blob: str | None) -> bytes:
    """What tells fast-import that a file holds a blob, or without one these bytes."""
    if blob:
        return b"M %b %b %b\n" % (mode, blob.encode(), quoted(path))
    return b"M %b inline %b\n%b" % (mode, quoted(path), _counted(data))


def quoted(path: bytes) -> bytes:
    return b'"%b"' % re.sub(rb'[\x00-\x1f"\\\x7f]', lambda match: b"\\%03o" % match[0][0], path)


def _choose_commits(versions: Versions, labelled: list[int], saved: Container[int]) -> dict[int, list[int]]:
    """The versions that become commits, parents first, each with its parents among them. O(versions).

    Those are the labelled, saved, snapshotted and imported ones, where lines part or merge, and where
    another author takes over.
    """
    chosen, child_counts = set(labelled), Counter[int]()
    parents: dict[int, tuple[int, ...]] = {}
    for version in versions.store.log.newest_first():
        key = version.key
        if key in chosen or key in child_counts:
            # Told of a splice's second parent, git would take the rest of that fork as merged.
            parents[key] = version.parents[:1] if version.kind == "splice" else version.parents
            child_counts.update(parents[key])
            if key in saved or child_counts[key] > 1 or version.kind in _SUBJECTS or is_imported(version):
                chosen.add(key)
            if len(parents[key]) > 1 or (
                parents[key] and versions[parents[key][0]].author not in ("", version.author)
            ):
                chosen.update(parents[key])
    nearest: dict[int, int] = {}
    commits = {}
    for key in reversed(parents):
        if key in chosen or not parents[key]:
            nearest[key], commits[key] = key, list(dict.fromkeys(nearest[each] for each in parents[key]))
        else:
            nearest[key] = nearest[parents[key][0]]
    return commits


def _stream(
    versions: Versions,
    commits: dict[int, list[int]],
    names: dict[str, int],
    changes: TreeChanges,
    committer: bytes,
    asked: list[int],
) -> Iterator[bytes]:
    """Input for fast-import, which answers with the commits of `asked`. Text goes only in counted data."""
    marks = {key: mark for mark, key in enumerate(commits, 1)}
    for key, parents in commits.items():
        version = versions[key]
        yield b"reset %b\ncommit %b\nmark :%d\n" % (_SCRATCH_REF, _SCRATCH_REF, marks[key])
        time_s = max(0, version.time_us // 10**6)
        if name := re.sub("[<>]", "", version.author).strip():
            address = committer[committer.rindex(b"<") :] if version.author == versions.author else b"<>"
            yield b"author %b %b %d +0000\n" % (name.encode(), address, time_s)
        yield b"committer %b %d +0000\n" % (committer, time_s)
        yield _counted(_message(version, [name for name in names if names[name] == key]))
        for word, parent in zip((b"from", b"merge"), parents, strict=False):
            yield b"%b :%d\n" % (word, marks[parent])
        yield changes(key, parents[0] if parents else None)
    yield b"reset %b\n\n" % _SCRATCH_REF
    yield from (b"get-mark :%d\n" % marks[key] for key in asked)
    yield b"done\n"


def _counted(data: bytes) -> bytes:
    return b"data %d\n%b\n" % (len(data), data)


def _message(version: Version, names: list[str]) -> bytes:
    subject = ", ".join(names) or version.note.get("subject") or _SUBJECTS.get(version.kind, "Edit")
    return f"{visible(subject)}\n\n{VERSION_TRAILER}: {version.id}\n".encode()


def _committer(repository: Repository) -> bytes:
    """`Name <address>` as git would sign a commit; git has already removed what would break the line."""
    signature = repository.ask("-c", "user.useConfigOnly=true", "var", "GIT_AUTHOR_IDENT")
    return os.fsencode(signature.rsplit(" ", 2)[0]) if signature else b"plait <>"


def _choose_refs(kind: str, wanted: dict[str, str], existing: dict[str, str]) -> dict[str, str]:
    """Ref -> commit for each label, under names that are free or already lead to that commit."""
    # Refs are files: one cannot be another's folder, and some systems ignore their case.
    files = {ref.casefold() for ref in existing}
    taken = files | {str(folder) for ref in files for folder in Path(ref).parents}
    folder = free_name(f"{kind}plait", files)
    chosen: dict[str, str] = {}
    for label, commit in wanted.items():
        stem = f"{folder}/{_ref_name(label)}"
        for ref in chain([stem], (f"{stem}-{number}" for number in count(2))):
            if ref not in chosen and (existing.get(ref) == commit or ref.casefold() not in taken):
                chosen[ref] = commit
                taken.add(ref.casefold())
                break
    return chosen


def _ref_name(label: str) -> str:
    """The label with a dash for whatever git forbids in one part of a ref."""
    short = label.encode("utf-8", "replace")[:_MAX_REF_BYTES].decode("utf-8", "ignore")
    return re.sub(r"[\x00-\x20\x7f~^:?*\[\\/]+|\.\.+|@\{|^\.|\.$|\.(?=lock$)", "-", short)
