"""Bringing a folder's git history in: each commit that changed the book becomes a version of it."""

import time
from os import fsencode

from editor.books.exchange.git_export import prefix_in
from editor.books.exchange.git_trail import CommitTree, Trail
from editor.books.intake import take_in
from editor.books.labels import move_in_chapters
from editor.books.revise import enrol
from editor.books.shelf import Shelf, file_of
from editor.errors import BadRequest
from editor.exchange import Imported
from editor.exchange.git.commit_recorder import MAX_SUBJECT_CHARS, CommitRecorder, contains, is_imported
from editor.exchange.git.conversion import Conversion
from editor.exchange.git.importer import fork_ids_of, place_labels, put_file_after
from editor.exchange.git.repository import Commit, Repository
from editor.shape.shape import Member, Shape
from editor.steps import Steps, finish
from editor.store.records import id_of, key_of
from editor.text.encodings import UTF8
from editor.text.visible import visible


def git_import(shelf: Shelf) -> Steps[Imported]:
    """The files and the repository are only read. The book must have its turn, and have been taken in."""
    book, repository = shelf.book, Repository(shelf.folder).at_top()
    refs, prefix = repository.refs(), prefix_in(repository, shelf.folder)
    head = repository.ask("rev-parse", "--verify", "--quiet", "HEAD^{commit}")
    tips = {*refs.values(), *filter(None, [head])}
    commits = repository.commits(tips) if tips else []
    fork_ids = fork_ids_of(book.forks, commits, refs, head, book.forks.state(book.fork).id)
    keys = {each.note["commit"]: each.key for each in book.store.log.newest_first() if is_imported(each)}
    for commit in commits:
        if commit.exported_from and key_of(commit.exported_from) in book.store.log:
            keys.setdefault(commit.id, key_of(commit.exported_from))
    with repository.objects() as objects:
        trail = Trail(repository, objects, prefix)
        for done, commit in enumerate(commits):
            yield done / len(commits) / 4
            known = book.at(keys[commit.id]).members if commit.id in keys else ()
            trail.follow(commit, {each.path: each.id for each in known})
        if not trail.trees:
            raise BadRequest(f"git has no commit that holds a chapter of {visible(shelf.folder.name)}")
        commits = [commit for commit in commits if commit.id in trail.trees]
        members = _members(shelf, trail.trees, head)
        versions: dict[str, dict[str, int]] = {}
        for done, (git_id, member) in enumerate(members.items()):
            yield (1 + 3 * done / len(members)) / 4
            is_here = member.id in book.present().by_id()
            file = file_of(shelf.documents[shelf.open(member.path)]) if is_here else None
            if shelf.register.database(member.id) is None:
                enrol(shelf, member.id, member.path)
            forks = shelf.history(member)
            line_end = file.buffer.newline if file and file.buffer.line_count > 1 else None
            conversion = Conversion(repository, prefix + fsencode(member.path))
            recorder = CommitRecorder(
                forks.versions, objects, conversion, file.buffer.encoding if file else UTF8, line_end
            )
            for commit in commits:
                blob = next(
                    (each.blob for each in trail.trees[commit.id].files.values() if each.member_id == git_id),
                    None,
                )
                if blob and commit.id in keys and (version := book.version_of(member.id, keys[commit.id])):
                    recorder.know(commit, blob, key_of(version))
                else:
                    recorder.record(commit, blob, fork_ids.get(commit.id, 0))
            versions[git_id] = recorder.keys
            if file and head in recorder.keys:
                put_file_after(forks, file.tracked, recorder.keys[head])
            forks.versions.store.flush()
    known_count = len(set(keys.values()))
    for commit in commits:
        if commit.id not in keys:
            shape = _shape(trail.trees[commit.id], commit.id, members, versions)
            keys[commit.id] = _record(shelf, commit, shape, keys, fork_ids.get(commit.id, 0))
    added_count = len(set(keys.values())) - known_count
    changed = [book.fork] if head in keys and _put_book_after(shelf, keys[head]) else []
    checked_out = repository.ask("symbolic-ref", "--quiet", "HEAD") or ""
    labels = {ref: keys[commit] for ref, commit in refs.items() if commit in keys}
    with book.store.atomically():
        moved = place_labels(book.forks, book.fork, labels, checked_out)
        move_in_chapters(shelf, moved)
    return Imported(added_count, changed + moved)


def _members(shelf: Shelf, trees: dict[str, CommitTree], head: str | None) -> dict[str, Member]:
    """The member for each file of the trail. One that the book has not met is the chapter at its path now."""
    members = {
        file.member_id: Member(file.member_id, path, "")
        for tree in trees.values()
        for path, file in tree.files.items()
    }
    present = shelf.book.present()
    spare = {each.path: each for each in present.members if each.id not in members}
    for path, file in trees[head].files.items() if head in trees else ():
        if file.member_id not in shelf.register.records and path in spare:
            members[file.member_id] = spare[path]
    return members | {each.id: each for each in present.members if each.id in members}


def _shape(
    tree: CommitTree, commit: str, members: dict[str, Member], versions: dict[str, dict[str, int]]
) -> Shape:
    files = ((path, file, versions[file.member_id].get(commit)) for path, file in tree.files.items())
    return Shape(
        tuple(
            Member(members[file.member_id].id, path, id_of(key), file.is_aside)
            for path, file, key in files
            if key
        ),
        tree.is_listed,
    )


def _record(shelf: Shelf, commit: Commit, shape: Shape, keys: dict[str, int], fork_id: int) -> int:
    """A commit that leaves the book alone stands for its parent's version."""
    book = shelf.book
    parents = list(dict.fromkeys(keys[each] for each in commit.parents if each in keys))
    needed = [
        key
        for key in parents
        if not any(contains(book.versions, each, key) for each in parents if each != key)
    ]
    if len(needed) == 1 and book.at(needed[0]) == shape:
        return needed[0]
    note = {"commit": commit.id, "subject": commit.subject[:MAX_SUBJECT_CHARS]}
    time_us = min(max(commit.time_s, 0) * 10**6, time.time_ns() // 1000)
    kind, links, rest = "merge" if len(parents) > 1 else "git", tuple(parents[:2]), parents[2:]
    while True:  # a version has at most two parents, so an octopus merge is a chain of them
        key = book.add(shape, links, kind, fork_id, note=note, time_us=time_us, author=commit.author)
        if not rest:
            return key
        links = key, rest.pop(0)


def _put_book_after(shelf: Shelf, commit: int) -> bool:
    """Make the book's fork descend from the checked-out commit, with no file changed."""
    book = shelf.book
    before = book.forks.state(book.fork)
    finish(take_in(shelf))
    state, present, last = book.forks.state(book.fork), book.present(), book.versions[before.head]
    if contains(book.versions, state.head, commit):
        return False
    is_new = last.kind == "start" and len(book.labels.forks) == 1
    follows_git = last.kind == "outside" and is_imported(book.versions[last.parents[0]])
    if present == book.at(commit) and (is_new or follows_git):
        key = commit
    elif is_new:
        key = book.add(present, (commit,), "outside", state.id)
    else:
        key = book.add(
            present, (state.head, commit), "merge", state.id, note={"subject": "joined git's history"}
        )
    book.labels.set_fork(book.fork, state._replace(head=key, tip=key))
    return True
