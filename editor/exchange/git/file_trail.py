"""Following one file through every commit of a repository, across renames."""

from editor.exchange.git.repository import Commit, Objects, Repository


def follow_file(
    repository: Repository, objects: Objects, commits: list[Commit], head: str | None, path: bytes
) -> dict[str, str]:
    """Commit -> blob, for those commits that hold the file now at `path`. `commits` has parents first.

    Names are traced back from `head`, then forward along the other branches. A name stays through commits
    that lack the file, so one that is deleted and added again is one file. O(commits).
    """
    trees = {commit.id: commit.tree for commit in commits}
    paths: dict[str, bytes] = {}

    def holds(commit: str, name: bytes) -> bool:
        return objects.blob_at(trees[commit], name) is not None

    def name_before(parent: str, child: str | None, name: bytes) -> bytes:
        if holds(parent, name) or (child and not holds(child, name)):
            return name
        return next((old for old, new in repository.renames(parent, child).items() if new == name), name)

    def name_after(commit: Commit) -> bytes:
        for parent in commit.parents:
            name = paths[parent]
            if holds(parent, name):
                if not holds(commit.id, name):
                    name = repository.renames(parent, commit.id).get(name, name)
                if holds(commit.id, name):
                    return name
        name = paths[commit.parents[0]] if commit.parents else path
        return path if holds(commit.id, path) and not holds(commit.id, name) else name

    if head:
        paths[head] = name_before(head, None, path)
    for commit in reversed(commits):
        for parent in commit.parents if commit.id in paths else ():
            if parent not in paths or not holds(parent, paths[parent]):
                paths[parent] = name_before(parent, commit.id, paths[commit.id])
    for commit in commits:
        if commit.id not in paths:
            paths[commit.id] = name_after(commit)
    return {commit: blob for commit, name in paths.items() if (blob := objects.blob_at(trees[commit], name))}
