"""Bringing a file's git history in: commits become versions, branches forks, and tags names."""

import hashlib
import os
from contextlib import suppress
from itertools import chain, count
from pathlib import Path

from editor.buffer.forks import MAX_NAME_CHARS, Forks
from editor.errors import BadRequest
from editor.exchange import Imported
from editor.exchange.bundle.adoption import lone_start
from editor.exchange.bundle.transfer import withdraw_start
from editor.exchange.git.commit_recorder import CommitRecorder, bytes_of, contains, is_imported, kin_between
from editor.exchange.git.conversion import Conversion
from editor.exchange.git.file_trail import follow_file
from editor.exchange.git.repository import Commit, Repository
from editor.file.tracked_file import TrackedFile
from editor.history.rewrite import Rewrite
from editor.steps import Steps
from editor.store.records import Version

_BRANCHES, _TAGS = "refs/heads/", "refs/tags/"
_ROOM_FOR_AFFIXES_CHARS = 10


def git_import(forks: Forks, file: TrackedFile) -> Steps[Imported]:
    """Add the commits that are new here. The file and the repository are only read. O(commits).

    If it stops part-way, the versions made so far stay, and the next run carries on from them.
    """
    if file.path is None:
        raise BadRequest("this text has no file yet, and so no git history")
    repository = Repository(Path(os.path.realpath(file.path)).parent)
    refs = repository.refs()
    path = repository.path_of(file.path)
    head = repository.ask("rev-parse", "--verify", "--quiet", "HEAD^{commit}")
    checked_out = repository.ask("symbolic-ref", "--quiet", "HEAD") or ""
    tips = {*refs.values(), *filter(None, [head])}
    commits = repository.commits(tips) if tips else []
    forks.commit_all()
    file.look(closely=True)
    forks.labels.refresh()
    start = _start_made_just_now(forks)
    with repository.objects() as objects:
        blobs = follow_file(repository, objects, commits, head, path) if path else {}
        if not path or not blobs:
            raise BadRequest(f"git has no commit that holds {file.name}; commit it first")
        fork_ids = fork_ids_of(forks, commits, refs, head, forks.state(file.held.fork).id)
        buffer = forks.open(file.held.fork)
        line_end = buffer.newline if buffer.line_count > 1 else None
        recorder = CommitRecorder(
            forks.versions, objects, Conversion(repository, path), buffer.encoding, line_end
        )
        for done, commit in enumerate(commits, 1):
            recorder.record(commit, blobs.get(commit.id), fork_ids.get(commit.id, 0))
            yield done / len(commits)
    keys = {commit: key for commit, key in recorder.keys.items() if commit in blobs}
    added_count, changed = recorder.added_count, []
    if head in keys and file.held.stamp is not None:
        before = forks.open(file.held.fork).head_key
        added_count += put_file_after(forks, file, keys[head])
        changed += [file.held.fork] if forks.open(file.held.fork).head_key != before else []
    labels = {ref: keys[commit] for ref, commit in refs.items() if commit in keys}
    changed += place_labels(forks, file.held.fork, labels, checked_out)
    if start is not None and file.held.version != start.key and forks.versions.store.try_flush():
        withdraw_start(forks.versions.store, start)
    return Imported(added_count, changed)


def _start_made_just_now(forks: Forks) -> Version | None:
    """The root that this very opening made, set apart so that git's root can take its place.

    An older one stays in the history, since someone may have been given its id.
    """
    start, log = lone_start(forks), forks.versions.store.log
    if start is None or log.next_key() != start.key + 1:
        return None
    log.close_block()
    return start


def put_file_after(forks: Forks, file: TrackedFile, commit: int) -> int:
    """Make the file's fork descend from the checked-out commit, text unchanged. Returns versions added."""
    versions, buffer = forks.versions, forks.open(file.held.fork)
    head, was_saved = versions[buffer.head_key], buffer.head_key == file.held.version
    is_untouched = was_saved and forks.state(buffer.fork).tip == head.key
    is_new = is_untouched and head.kind == "start" and len(forks.labels.forks) == 1
    follows_git = is_untouched and head.kind == "outside" and is_imported(versions[head.parents[0]])
    data = bytes_of(versions, head.key) if is_new or follows_git else None
    if data is not None and data == bytes_of(versions, commit):
        buffer.go_to(commit)
    elif contains(versions, head.key, commit):
        return 0
    elif data is not None and is_new:
        change = versions.rewrite_from_file(commit, data, head.encoding)
        buffer.go_to(versions.add((commit,), "outside", head.fork_id, head.encoding, change))
    else:  # other forks know these paragraphs by their ids, so the ids stay and gain kin
        kin = kin_between(list(buffer.pieces()), list(versions.text(commit).pieces()))
        buffer.record(
            "merge", Rewrite([], kin), second_parent=commit, note={"subject": "joined git's history"}
        )
    if was_saved:
        file.recognise(buffer.fork, buffer.head_key)
    return int(buffer.head_key != commit)


def place_labels(forks: Forks, held_fork: str, labels: dict[str, int], checked_out: str) -> list[str]:
    """Make or move forks for branches and names for tags, and return those forks."""
    versions, changed = forks.versions, []
    local = [key for ref, key in labels.items() if ref.startswith(_BRANCHES)]
    for ref, key in labels.items():
        if not is_imported(versions[key]):  # plait exported it
            continue
        if ref.startswith(_TAGS):
            with suppress(BadRequest):  # the name is taken
                forks.name_version(_label_of(ref), key)
        elif ref.startswith(_BRANCHES) or not any(contains(versions, each, key) for each in local):
            changed += _place_fork(forks, held_fork, _label_of(ref), key, ref == checked_out)
    return changed


def _place_fork(forks: Forks, held_fork: str, branch: str, key: int, is_checked_out: bool) -> list[str]:
    """A fork with work of its own never moves: the branch then goes on as git/BRANCH."""
    labels, versions = forks.labels, forks.versions
    by_id = {fork.id: name for name, fork in labels.forks.items()}
    for wanted in chain([branch, f"git/{branch}"], (f"git/{branch}-{number}" for number in count(2))):
        name = by_id.get(_fork_id(wanted), wanted)
        if name not in labels:
            return [forks.create_like(name, key, _fork_id(name))]
        fork = labels.forks.get(name)
        if fork is None or (name == held_fork and not is_checked_out and fork.id != _fork_id(wanted)):
            continue
        if contains(versions, fork.head, key):
            break
        if name != held_fork and fork.head == fork.tip and is_imported(versions[fork.head]):
            forks.move(name, key)
            return [name]
    return []


def fork_ids_of(
    forks: Forks, commits: list[Commit], refs: dict[str, str], head: str | None, held_id: int
) -> dict[str, int]:
    """The fork that each commit was written on, judged by first parents from the branches' tips."""
    first_parents = {commit.id: commit.parents[0] for commit in commits if commit.parents}
    lines = [(head, held_id)]
    for ref, tip in refs.items():
        if not ref.startswith(_TAGS):
            fork = forks.labels.forks.get(_label_of(ref))
            lines.append((tip, fork.id if fork else _fork_id(_label_of(ref))))
    ids: dict[str, int] = {}
    for commit, fork_id in lines:
        while commit and commit not in ids:
            ids[commit], commit = fork_id, first_parents.get(commit)
    return ids


def _fork_id(name: str) -> int:
    """Made from the name that the fork was given, so that it is found again after a renaming."""
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:7])


def _label_of(ref: str) -> str:
    name = "".join(character if character.isprintable() else "_" for character in ref.split("/", 2)[2])
    room = MAX_NAME_CHARS - _ROOM_FOR_AFFIXES_CHARS
    return name if len(name) <= room else f"{name[: room - 5]}-{_fork_id(name) % 0x10000:04x}"
