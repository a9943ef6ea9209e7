"""Real git on local repositories, the command line, and what a remote's files may and may not do."""

import os
import random
import shutil
import subprocess

import pytest

from editor import BadRequest, Document
from editor.cli import main
from editor.store.packing import pack, unpack
from editor.sync import compaction
from editor.sync.remotes import Unreachable
from editor.sync.remotes.folder import FolderRemote
from editor.sync.segment import MAGIC, decode_segment, encode_segment, name_of
from tests.cli.helpers import ok, run
from tests.repair.forging import forged
from tests.repair.helpers import execute
from tests.sync.machines import CHAPTERS, STORY, segments_in, snapshot_of, sync_all
from tests.sync.test_forgetting import holds

PRIVACY = "all deleted text goes to the remote too; to give a co-author only the text, use `plait send`"
needs_git = pytest.mark.skipif(not shutil.which("git"), reason="needs git")


@pytest.fixture
def git(monkeypatch, tmp_path):
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.fspath(tmp_path / "gitconfig"))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    (tmp_path / "gitconfig").write_text("[user]\nname = A Writer\nemail = writer@example.invalid\n")
    return lambda *words: subprocess.run(["git", *words], check=True, capture_output=True).stdout


@needs_git
def test_git_carries_merges_compacts_and_forgets_without_a_branch(git, machine, remote, monkeypatch):
    monkeypatch.setattr(compaction, "MOST_SEGMENTS", 3)
    git("init", "-q", "--bare", remote)
    desktop, laptop = machine("desktop"), machine("laptop")
    laptop.remote = remote.as_uri()
    desktop.path.write_text(STORY)
    desktop.sync(), laptop.sync()
    desktop.reword("hurry", "rush"), laptop.reword("seven", "eight")
    sync_all(desktop, laptop)
    assert desktop.text == laptop.text == STORY.replace("hurry", "rush").replace("seven", "eight")
    refs = git("-C", remote, "for-each-ref", "--format=%(refname)").split()
    assert len(refs) <= 3 and all(ref.startswith(b"refs/plait-sync/") for ref in refs)
    assert Document.forget(desktop.use().path, "black and").at_remote == "erased"
    laptop.sync()
    git("-C", remote, "gc", "-q", "--prune=now"), git("-C", remote, "fsck", "--strict")
    (desktop.root / "objects").write_bytes(git("-C", remote, "cat-file", "--batch-all-objects", "--batch"))
    assert holds(desktop.root, "The ferry") and not holds(remote.parent, "black and")


@needs_git
def test_a_repository_with_a_work_tree_is_left_as_it_was(git, machine, remote):
    git("init", "-q", remote)
    (remote / "own.txt").write_text("Mine.")
    git("-C", remote, "add", "."), git("-C", remote, "commit", "-qm", "Own")
    state = ["show-ref", "--head", "--heads", "--tags"], ["status", "--porcelain", "--ignored"]
    before = [git("-C", remote, *words) for words in state]
    desktop, laptop = machine("desktop"), machine("laptop")
    desktop.path.write_text(STORY)
    desktop.sync(), laptop.sync()
    assert laptop.text == STORY and [git("-C", remote, *words) for words in state] == before


@needs_git
def test_ssh_has_no_terminal_to_prompt_on_and_a_first_failure_is_not_remembered(
    git, machine, monkeypatch, tmp_path
):
    ssh = tmp_path / "ssh"
    ssh.write_text(
        f'#!/bin/sh\necho "$SSH_ASKPASS_REQUIRE $(ps -o sid= -p $$)" > {tmp_path}/seen\nexit 255\n'
    )
    ssh.chmod(0o700)
    monkeypatch.setenv("GIT_SSH_COMMAND", os.fspath(ssh))
    desktop = machine("desktop").use()
    desktop.path.write_text(STORY)
    assert run("sync", desktop.path, "host.invalid:book.git").status == 2
    askpass, session = (tmp_path / "seen").read_text().split()
    assert askpass == "never" and int(session) != os.getsid(0)
    assert "has no remote yet" in run("sync", desktop.path).error


def test_the_command_sets_up_brings_and_bears_being_offline(machine, remote):
    desktop, laptop = machine("desktop").use(), machine("laptop")
    book = desktop.path.with_name("book")
    book.mkdir(), desktop.path.write_text(STORY)
    for name, text in CHAPTERS.items():
        (book / name).write_text(text)
    first = run("sync", desktop.path, remote)
    assert (
        first.out.strip() == "sent 1 version" and PRIVACY in first.error and "made the folder" in first.error
    )
    assert ok("sync", book, remote, remark=PRIVACY) == "sent 3 versions"
    assert ok("sync", desktop.path) == ok("sync", book, remote) == "up to date"
    typo = laptop.use().path.with_name("novle.md")
    assert "it holds book, novel_md" in run("sync", typo, remote).error and not Document.has_history(typo)
    assert ok("sync", laptop.path, remote, remark=PRIVACY) == "received 1 version"
    assert ok("sync", laptop.path.with_name("book"), remote, remark=PRIVACY) == "received 3 versions"
    assert (laptop.text, laptop.path.with_name("book").joinpath("2.md").read_text()) == (
        STORY,
        CHAPTERS["2.md"],
    )
    shutil.rmtree(remote)
    result = run("sync", laptop.path)
    assert (result.status, result.out, remote.exists()) == (0, "", False) and "offline" in result.error


def test_a_segment_waits_for_the_one_before_and_a_lost_one_is_sent_again(pair, remote):
    desktop, laptop = pair
    first = set(segments_in(remote))
    desktop.reword("hurry", "rush"), desktop.sync()
    (second,) = set(segments_in(remote)) - first
    desktop.reword("six", "five"), desktop.sync()
    second.write_bytes(second.read_bytes()[:-9])
    assert (laptop.sync().waiting_files, laptop.text) == (2, STORY)
    assert desktop.sync().is_complete and laptop.sync().is_complete and laptop.text == desktop.text


def test_a_read_only_file_gets_the_work_once_it_can(pair):
    desktop, laptop = pair
    desktop.reword("hurry", "rush"), desktop.sync()
    laptop.path.chmod(0o444)
    assert "not yet in the file" in laptop.sync().warnings[0] and laptop.text == STORY
    laptop.path.chmod(0o644)
    sync_all(laptop, desktop)
    assert laptop.text == desktop.text != STORY


def rewrite(path, change):
    """Put a segment with altered blocks, and right checksums, in place of one."""
    segment = decode_segment(path.name, path.read_bytes())
    for share in segment.shares:
        share.blocks.update(
            {key: (count, change(key, packed)) for key, (count, packed) in share.blocks.items()}
        )
    data = encode_segment(segment)
    path.unlink()
    path.with_name(f"{name_of(data)}.segment").write_bytes(data)


@pytest.mark.parametrize("name", ["../escaped.md", "/escaped.md", ".git/config", "linked/escaped.md"])
def test_nothing_is_written_outside_the_book(book_pair, remote, name):
    desktop, laptop = book_pair
    (laptop.root / "elsewhere").mkdir()
    (laptop.path / "linked").symlink_to(laptop.root / "elsewhere")
    before = set(segments_in(remote))
    with desktop.open() as book:
        book.add("3.md", "# Three\n")
    desktop.sync()
    name = name if name[0] != "/" else f"{laptop.root}{name}"
    rewrite(
        *set(segments_in(remote)) - before,
        lambda key, row: pack(key, unpack(row).replace(b"3.md", name.encode())),
    )
    assert laptop.sync().warnings
    assert (
        laptop.files() == CHAPTERS
        and not list(laptop.root.rglob("escaped.md"))
        and not (laptop.path / ".git").exists()
    )


def test_forged_records_are_taken_whole_or_not_at_all(pair, remote, tmp_path):
    desktop, laptop = pair
    before = set(segments_in(remote))
    desktop.reword("hurry", "rush"), desktop.reword("The water", "Gulls.\n\nThe water"), desktop.sync()
    (path,) = set(segments_in(remote)) - before
    sound, rng, refused = snapshot_of(laptop.root) | snapshot_of(remote), random.Random(0), 0
    for _ in range(25):
        for each in snapshot_of(laptop.root) | snapshot_of(remote):
            each.unlink()
        for each, data in sound.items():
            each.write_bytes(data)
        rewrite(path, lambda key, row: forged(key, row, rng))
        if laptop.sync().waiting_files:
            refused += 1
            assert laptop.kinds() == ["start"] and laptop.text == STORY
        assert Document.check(laptop.path).is_sound
    assert refused > 15


def test_a_newer_format_is_refused_and_left_alone(pair, remote):
    data = MAGIC + (3).to_bytes(4) + bytes(40)
    segments_in(remote)[0].with_name(f"{name_of(data)}.segment").write_bytes(data)
    before = snapshot_of(remote)
    with pytest.raises(BadRequest, match="upgrade plait"):
        pair[0].sync()
    assert snapshot_of(remote) == before


def test_a_repaired_history_gets_its_lost_versions_back_and_undoes_nothing(pair):
    desktop, laptop = pair
    desktop.reword("hurry", "rush"), desktop.reword("six", "five")
    sync_all(desktop, laptop)
    text = desktop.text
    execute(laptop.use().path, "DELETE FROM blocks WHERE last_order = (SELECT max(last_order) FROM blocks)")
    assert not Document.check(laptop.path).is_sound
    sync_all(laptop, desktop)
    assert desktop.forks() == laptop.forks() == {"main": text} and laptop.kinds().count("edit") == 2


@pytest.mark.parametrize("kind", ["pair", "book_pair"])
def test_syncing_can_be_stopped_and_taken_up_again(request, kind, remote):
    desktop, laptop = request.getfixturevalue(kind)
    before = snapshot_of(remote)
    assert "no longer syncing" in ok("sync", desktop.use().path, "--off")
    assert "has no remote" in run("sync", desktop.path, "--off").error
    desktop.reword("hurry", "rush", "1.md" if desktop.path.is_dir() else None)
    assert "has no remote" in run("sync", desktop.path).error and snapshot_of(remote) == before
    desktop.sync(), laptop.sync()
    assert "rush" in laptop.text


@pytest.mark.parametrize("kind", ["pair", "book_pair"])
def test_with_nothing_new_a_sync_only_lists_the_remote(request, kind, monkeypatch):
    desktop, laptop = request.getfixturevalue(kind)
    sync_all(desktop, laptop)
    monkeypatch.delattr("editor.sync.session.sync")
    assert desktop.sync().is_complete and laptop.sync().is_complete


@needs_git
def test_the_name_of_a_git_remote_stands_for_its_url(git, machine, remote, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    desktop = machine("desktop").use()
    desktop.path.write_text(STORY)
    git("init", "-q", "--bare", remote), git("init", "-q", desktop.root)
    git("-C", desktop.root, "remote", "add", "origin", "../remote")
    ok("sync", desktop.path, "origin", remark=PRIVACY)
    assert b"refs/plait-sync/" in git("-C", remote, "for-each-ref") and not (tmp_path / "origin").exists()


def test_an_unwatched_sync_keeps_no_history_open_while_the_remote_is_silent(pair, monkeypatch):
    path, reports = pair[0].use().path, []

    def listing(*given):
        reports.append(Document.check(path))  # which needs the history to itself
        raise Unreachable("no answer")

    monkeypatch.setattr(FolderRemote, "listing", listing)
    assert ok("sync", "--quiet", path) == "" and [each.is_sound for each in reports] == [True]


@pytest.mark.parametrize("kind", ["pair", "book_pair"])
def test_erasing_a_whole_history_says_that_the_remote_keeps_it_and_a_sync_brings_it_back(request, kind):
    desktop, laptop = request.getfixturevalue(kind)
    desktop.reword("hurry", "rush", "1.md" if desktop.path.is_dir() else None)
    sync_all(desktop, laptop)
    assert "other machines still have it" in run("forget", laptop.use().path, "--yes").error
    assert sync_all(laptop, desktop).is_complete and laptop.forks() == {"main": desktop.forks()["main"]}
    with laptop.open() as whole:
        assert whole.search("hurry", deleted=True)


def test_a_repository_with_sha256_ids_serves_too(machine, remote):
    subprocess.run(["git", "init", "-q", "--bare", "--object-format=sha256", remote], check=True)
    desktop, laptop = machine("desktop"), machine("laptop")
    desktop.path.write_text(STORY)
    assert desktop.sync().is_complete and laptop.sync().is_complete and laptop.text == STORY


def test_refilling_an_empty_folder_is_told_since_a_stick_may_be_missing(pair, remote):
    shutil.rmtree(remote), remote.mkdir()
    assert "sent again" in pair[0].sync().warnings[0] and pair[0].sync().warnings == ()


def test_the_command_claims_nothing_untrue(pair, remote, capsys):
    desktop, laptop = pair
    before = segments_in(remote)
    desktop.reword("six", "five"), desktop.sync()
    (new,) = set(segments_in(remote)) - set(before)
    new.write_bytes(new.read_bytes()[:60])
    main(["sync", str(laptop.use().path)])
    assert capsys.readouterr().out == "nothing taken in yet\n"
    laptop.path.unlink()
    main(["sync", str(laptop.path)])
    assert "plait restore" not in capsys.readouterr().err and laptop.text == STORY
