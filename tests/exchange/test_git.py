"""Import, export and the merge driver, against real git."""

import os
import random
import shlex
import shutil
import subprocess

import pytest

from editor import Document
from tests.cli.helpers import COMMAND, STORY, ok, refused, reword, rows, run

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="needs git")


class Repo:
    def __init__(self, folder, name="story.md"):
        self.folder, self.file, self.time_s = folder, folder / name, 1_600_000_000

    def git(self, *words, check=True):
        self.time_s += 60
        dates = dict.fromkeys(("GIT_AUTHOR_DATE", "GIT_COMMITTER_DATE"), f"{self.time_s} +0000")
        done = subprocess.run(["git", "-C", self.folder, *words], capture_output=True, env=os.environ | dates)
        assert not (check and done.returncode), done
        return os.fsdecode(done.stdout).removesuffix("\n")

    def commit(self, subject="Work"):
        self.git("add", "-A")
        self.git("commit", "-qm", subject)
        return self.git("rev-parse", "HEAD")

    def reword(self, old, new):
        assert old in self.file.read_text()
        self.file.write_text(self.file.read_text().replace(old, new))
        return self.commit(f"Write {new}")

    def branch(self, name, old, new):
        self.git("checkout", "-qb", name)
        commit = self.reword(old, new)
        self.git("checkout", "-q", "-")
        return commit

    def rename(self, name):
        (self.folder / name).parent.mkdir(exist_ok=True)
        self.file = self.file.rename(self.folder / name)
        return self.commit("Rename")


@pytest.fixture
def repo(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    config = tmp_path / "gitconfig"
    config.write_text(
        "[user]\nname = A Writer\nemail = writer@example.invalid\n[init]\ndefaultBranch = main\n"
    )
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(config))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path))
    repo = Repo(tmp_path / "book")
    repo.folder.mkdir()
    repo.git("init", "-q")
    repo.file.write_text(STORY)
    repo.commit("Begin")
    return repo


def imported(path):
    """Commit -> its newest version."""
    with Document.open(path) as document:
        return {
            entry.note["commit"]: entry for entry in reversed(list(document.log())) if "commit" in entry.note
        }


def wordings(path, words):
    line = next(number for number, text in enumerate(path.read_text().split("\n"), 1) if words in text)
    return " | ".join(row["text"] for row in rows("wordings", path, "--line", line))


def forks(path):
    return {row["name"]: row["version"] for row in rows("forks", path)}


def ids(document, at=None):
    return {piece.text.strip(): piece.id for piece in document.view(at).pieces()}


def test_commits_become_versions_with_their_times_across_renames(repo):
    first = repo.git("rev-parse", "HEAD")
    second = repo.reword("before dawn", "at noon")
    repo.git("tag", "-am", "Sent", "sent")
    (repo.folder / "other.txt").write_text("Nothing to do with it.\n")
    repo.commit()
    repo.rename('dräfts/日本 "x"\n.md')
    third = repo.reword("at noon", "at dusk")
    assert ok("git-import", repo.file) == "added 3 versions; forks made or moved: main"
    found = imported(repo.file)
    assert list(found) == [first, second, third] and len(rows("log", repo.file)) == 3
    assert ok("check", repo.file) == "the history is sound: 3 versions"
    assert [entry.parents for entry in found.values()] == [[], [found[first].id], [found[second].id]]
    assert found[second].time_s == int(repo.git("show", "-s", "--format=%at", second))
    assert (found[second].kind, found[second].names, found[second].note["subject"]) == (
        "git",
        ["sent"],
        "Write at noon",
    )
    assert forks(repo.file) == {"main": found[third].id}
    assert wordings(repo.file, "miller").count("miller") == 3
    assert rows("search", repo.file, "before dawn", "--deleted")[0]["version"] == found[first].id
    assert repo.git("status", "--porcelain") == ""
    before = rows("log", repo.file)
    assert ok("git-import", repo.file) == "nothing new" and rows("log", repo.file) == before


def test_a_second_run_adds_what_is_new_and_follows_branches(repo):
    repo.branch("hiver/été", "Rain", "Snow")
    ok("git-import", repo.file)
    ok("forks", repo.file, "--rename", "hiver/été", "winter")
    repo.git("checkout", "-q", "hiver/été")
    side = repo.reword("Snow", "Sleet")
    repo.git("checkout", "-q", "main")
    head = repo.reword("twice", "thrice")
    assert ok("git-import", repo.file).startswith("added 2 versions")
    found = imported(repo.file)
    assert forks(repo.file) == {"main": found[head].id, "winter": found[side].id}
    ok("merge", repo.file, "winter")
    assert repo.file.read_text() == STORY.replace("Rain", "Sleet").replace("twice", "thrice")


def test_a_fork_with_work_of_its_own_is_not_moved(repo):
    repo.branch("winter", "Rain", "Snow")
    ok("git-import", repo.file)
    mine = reword(repo.file, "wheel", "millstone", "winter")
    assert ok("git-import", repo.file) == "nothing new"
    for old, new in ("Snow", "Sleet"), ("Sleet", "Hail"):
        repo.git("checkout", "-q", "winter")
        tip = repo.reword(old, new)
        repo.git("checkout", "-q", "main")
        ok("git-import", repo.file)
        assert forks(repo.file) == forks(repo.file) | {
            "winter": mine,
            "git/winter": imported(repo.file)[tip].id,
        }
    assert len(forks(repo.file)) == 3


def test_branch_main_is_kept_apart_when_another_is_checked_out(repo):
    repo.branch("winter", "Rain", "Snow")
    repo.git("checkout", "-q", "winter")
    ok("git-import", repo.file)
    assert list(forks(repo.file)) == ["main", "git/main", "winter"]
    assert run("show", repo.file, "--at", "git/main").out == STORY
    assert ok("git-import", repo.file) == "nothing new"


def test_paragraphs_keep_their_identity_through_an_octopus_merge(repo):
    repo.git("checkout", "-qb", "a")
    repo.reword("# One\n", "A preface about flour and stones.\n\n# One\n")
    sides = [repo.reword("about flour", "concerning flour")]
    repo.git("checkout", "-q", "main")
    sides.append(repo.branch("b", "still.\n", "still.\n\nAn epilogue, in which it turns again.\n"))
    repo.reword("twice", "thrice")
    repo.git("merge", "-q", "a", "b")
    ok("git-import", repo.file)
    found = imported(repo.file)
    with Document.open(repo.file) as document:
        assert document.entry().kind == "merge" and document.text() == repo.file.read_text()
        for side in sides:
            theirs = ids(document, found[side].id)
            assert all(theirs[text] == each for text, each in ids(document).items() if text in theirs)
            assert document.merge(found[side].id) == found[repo.git("rev-parse", "HEAD")].id
    assert "about flour" in wordings(repo.file, "preface") and "sound" in ok("check", repo.file)


def test_a_file_deleted_and_added_again_is_one_file(repo):
    repo.file.unlink()
    repo.commit()
    repo.file.write_bytes(bytes(range(256)) * 8)
    repo.commit()
    repo.file.write_text(STORY.replace("Rain", "Snow"))
    repo.commit()
    assert ok("git-import", repo.file).startswith("added 2 versions")
    assert "Rain" in wordings(repo.file, "Snow")


def test_renames_on_a_branch_and_in_the_index_are_followed(repo):
    repo.git("checkout", "-qb", "side")
    repo.rename("elsewhere.md")
    repo.reword("Rain", "Snow")
    repo.git("checkout", "-q", "main")
    repo.git("mv", "story.md", "staged.md")
    ok("git-import", repo.folder / "staged.md")
    assert "Snow" in ok("show", repo.folder / "staged.md", "--at", "side")


def test_uncommitted_work_follows_the_checked_out_commit(repo):
    head = repo.reword("Rain", "Snow")
    data = STORY.replace("Rain", "Hail").replace("\n", "\r\n").encode("utf-8-sig")
    repo.file.write_bytes(data)
    ok("git-import", repo.file)
    with Document.open(repo.file) as document:
        assert document.is_saved() and document.entry().parents == [imported(repo.file)[head].id]
        assert list(ids(document).values()) == list(ids(document, "main~2").values())
    assert repo.file.read_bytes() == run("show", repo.file).data == data


@pytest.mark.parametrize("save", [True, False])
def test_an_existing_history_is_joined(repo, save):
    head = repo.reword("Rain", "Snow")
    repo.branch("geese", "opened the sluice", "fed the geese")
    ok("fork", repo.file, "bold")
    reword(repo.file, "twice", "never", "bold")
    mine = reword(repo.file, "Snow", "Hail", save=save)
    before, text = {row["id"] for row in rows("log", repo.file)}, repo.file.read_text()
    ok("git-import", repo.file)
    log = rows("log", repo.file)
    assert before < {row["id"] for row in log} and repo.file.read_text() == text
    assert (log[0]["forks"], log[0]["parents"]) == (["main"], [mine, imported(repo.file)[head].id])
    assert all(word in wordings(repo.file, "carts") for word in ("Rain", "Snow", "Hail"))
    assert ok("git-import", repo.file) == "nothing new"
    ok("merge", repo.file, "bold")
    ok("merge", repo.file, "geese")
    assert "sound" in ok("check", repo.file)
    assert all(word in repo.file.read_text() for word in ("Hail", "never", "geese"))


def test_a_shallow_clone_is_imported_and_later_deepened(repo):
    repo.reword("Rain", "Snow")
    repo.reword("Snow", "Hail")
    repo.branch("side", "twice", "never")
    clone = Repo(repo.folder.with_name("clone"))
    repo.git("clone", "-q", "--depth=2", "--no-single-branch", repo.folder.as_uri(), clone.folder)
    ok("git-import", clone.file)
    assert "Rain" not in wordings(clone.file, "carts") and list(forks(clone.file)) == ["main", "origin/side"]
    clone.git("fetch", "-q", "--unshallow")
    ok("git-import", clone.file)
    assert "Rain" in wordings(clone.file, "carts")
    assert ok("git-import", clone.file) == "nothing new"


@pytest.mark.parametrize("seed", range(3))
def test_every_version_of_a_random_history_equals_its_commit(repo, seed):
    chance, branches = random.Random(seed), ["main"]
    for step in range(25):
        repo.git("checkout", "-q", chance.choice(branches))
        if chance.random() < 0.25:
            branches.append(f"b{step}")
            repo.git("checkout", "-qb", branches[-1])
        if chance.random() < 0.4:
            repo.git("merge", "-q", "--no-ff", "-X", "ours", chance.choice(branches))
        paragraphs = repo.file.read_text().split("\n\n")
        paragraphs.insert(chance.randrange(len(paragraphs)), f"Paragraph {step} says {chance.random()}.")
        (repo.file if chance.random() < 0.7 else repo.folder / f"{step}.txt").write_text(
            "\n\n".join(paragraphs)
        )
        repo.commit()
        if step == 12:
            ok("git-import", repo.file)
    ok("git-import", repo.file)
    found = imported(repo.file)
    assert set(
        repo.git("log", "--all", "--full-history", "--no-merges", "--format=%H", "story.md").split()
    ) <= set(found)
    with Document.open(repo.file) as document:
        for commit, entry in found.items():
            assert document.text(entry.id) == repo.git("show", f"{commit}:story.md") + "\n"
        assert document.text() == repo.file.read_text()
    assert ok("git-import", repo.file) == "nothing new" and "sound" in ok("check", repo.file)


def test_an_id_given_out_before_the_import_still_opens(repo):
    repo.reword("Rain", "Snow")
    version = ok("snapshot", repo.file)
    ok("git-import", repo.file)
    assert "Snow" in ok("show", repo.file, "--at", version)
    assert "Rain" in ok("show", repo.file, "--at", "main~1")


def test_what_git_does_not_know_is_refused(repo, tmp_path, monkeypatch):
    for path in repo.folder / "new.md", tmp_path / "loose.md":
        path.write_text("Words.\n")
    (tmp_path / "plain").mkdir()
    assert "no commit" in refused("git-import", repo.folder / "new.md")
    assert "not a git repository" in refused("git-import", tmp_path / "loose.md")
    assert "not a git repository" in refused("git-export", repo.file, tmp_path / "plain")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "cannot run git" in refused("git-import", repo.file)


def test_export_writes_forks_names_saves_and_merges(repo):
    path = repo.file
    ok("snapshot", path, "--name", "first draft")
    reword(path, "twice", "once")
    ok("fork", path, "bold")
    reword(path, "Rain", "Sleet", "bold")
    reword(path, "Sleet", "Snow", "bold")
    reword(path, "wheel", "millstone", save=True)
    ok("merge", path, "bold")
    untouched = [
        repo.git("status", "--porcelain"),
        repo.git("rev-parse", "main"),
        (repo.folder / ".git/index").read_bytes(),
    ]
    assert ok("git-export", path, repo.folder).split() == ["plait/main", "plait/bold"]
    assert (repo.folder / ".git/index").read_bytes() == untouched.pop()
    assert [repo.git("status", "--porcelain"), repo.git("rev-parse", "main")] == untouched
    repo.git("fsck", "--strict")
    assert repo.git("show", "plait/main:story.md") + "\n" == path.read_text()
    assert repo.git("rev-parse", "plait/main^2") == repo.git("rev-parse", "plait/bold")
    assert repo.git(
        "show", f"{repo.git('merge-base', 'plait/main^', 'plait/bold')}:story.md"
    ) + "\n" == STORY.replace("twice", "once")
    assert repo.git("show", "-s", "--format=%s by %an", "plait/first-draft") == "first draft by A Writer"
    assert repo.git("rev-list", "--count", "plait/main") == "5"
    refs = repo.git("for-each-ref")
    assert len(refs.splitlines()) == 4
    ok("git-export", path, repo.folder)
    assert repo.git("for-each-ref") == refs
    reword(path, "Snow", "Hail", save=True)
    assert ok("git-export", path, repo.folder).split() == ["plait/main-2", "plait/bold"]
    assert set(refs.splitlines()) < set(repo.git("for-each-ref").splitlines())
    ok("git-import", path)
    assert len(imported(path)) == 1 and list(forks(path)) == ["main", "bold"]


def test_a_splice_is_no_merge_to_git(repo):
    ok("fork", repo.file, "bold")
    reword(repo.file, "Rain", "Snow", "bold")
    ok(
        "splice",
        repo.file,
        "--from",
        "bold",
        "--section",
        "Two",
        "--replace",
        remark='replaced lines 7-11 ("Two")',
    )
    ok("git-export", repo.file, repo.folder)
    assert repo.git("rev-list", "--count", "plait/main..plait/bold") == "1"


def test_export_takes_any_text_and_names(repo, tmp_path):
    path = tmp_path / 'é "a"\\\nb.md'
    data = "\ufeffdone\r\ncommit refs/heads/main\r\ndata 3\r\n".encode("utf-16-le")
    path.write_bytes(data)
    names = [
        "a b",
        "a-b",
        "A-B",
        "a/b",
        "$(x); `y`",
        "-f",
        "..",
        "x.lock",
        "@{1}",
        ".",
        "日本" * 50,
        "a..lock",
    ]
    for name in names:
        ok("fork", path, "--", name)
    exported = Repo(tmp_path / "new repo")
    assert len(set(ok("git-export", path, exported.folder).casefold().split("\n"))) == len(names) + 1
    repo.git("clone", "-q", exported.folder, tmp_path / "clone")
    assert (tmp_path / "clone" / path.name).read_bytes() == data
    repo.git("branch", "plait")
    assert ok("git-export", repo.file, repo.folder) == "plait-2/main"


def test_merge_file_serves_as_a_merge_driver(repo):
    repo.git(
        "config",
        "merge.plait.driver",
        f"{shlex.join(COMMAND)} merge-file --marker-size %L -L ours -L base -L theirs %A %O %B",
    )
    (repo.folder / ".gitattributes").write_text("*.md merge=plait\n")
    repo.commit()
    repo.branch("late", "rose before dawn", "overslept")
    repo.branch("clash", "opened the sluice", "went fishing")
    repo.reword("opened the sluice", "fed the geese")
    repo.git("merge", "-q", "late")
    assert "The miller overslept and fed the geese." in repo.file.read_text()
    repo.git("merge", "-q", "clash", check=False)
    assert repo.git("status", "--porcelain") == "UU story.md" and "<<<<<<< ours\n" in repo.file.read_text()


def test_authors_come_from_git_and_go_back_to_it(repo, tmp_path):
    repo.file.write_text(STORY + "\nA guest's line.\n")
    repo.git("commit", "-qam", "Add", "--author", "A Guest <guest@example.invalid>")
    with Document.open(repo.file) as document:
        document.git_import()
        document.edit((0, 0), (0, 0), "Mine. ")
        assert [entry.author for entry in document.log()] == ["A Writer", "A Guest", "A Writer"]
        document.git_export(tmp_path / "out")
    signatures = Repo(tmp_path / "out").git("log", "--format=%an <%ae>").splitlines()
    assert signatures == ["A Writer <writer@example.invalid>", "A Guest <>", signatures[0]]
