"""Files of keys and passwords get no history unless asked."""

import pytest

from editor import Document
from editor.file import open_file
from tests.cli.helpers import ok, refused, run
from tests.document.helpers import opened, replace

SECRETS = (
    ".env .env.local prod.env site.PEM tls.key id_rsa id_ed25519_work .netrc .aws/credentials .ssh/deploy"
)
OTHERS = ".env.example id_rsa.pub environment.md poem.txt secrets.md credentials .ssh/config key id_rsa.md"


def stored_texts(path):
    """Read with the history asked for, which would also record the file as it is: so remove that first."""
    path.unlink()
    with Document.open(path, history=True) as doc:
        return {doc.text(at=entry.id) for entry in doc.log()} - {""}


@pytest.mark.parametrize("name", SECRETS.split())
def test_a_secret_leaves_nothing_behind(tmp_path, plait_home, name):
    path = tmp_path / name
    path.parent.mkdir(exist_ok=True)
    with opened(path, "KEY=one\n") as doc:
        replace(doc, "one", "two")
        doc.save()
        assert not doc.keeps_history and not doc.history_error
    assert path.read_text() == "KEY=two\n" and not list(plait_home.rglob("*.db"))


@pytest.mark.parametrize("name", OTHERS.split())
def test_files_with_like_names_keep_theirs(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    with opened(tmp_path / name, "Words.\n") as doc:
        assert doc.keeps_history


def test_a_link_to_a_secret_or_named_like_one_is_one(tmp_path):
    (tmp_path / ".env").symlink_to("settings")
    (tmp_path / "notes").symlink_to("id_rsa")
    for name in ".env", "notes":
        with opened(tmp_path / name, "KEY=one\n") as doc:
            assert not doc.keeps_history


def test_asking_once_holds_until_the_history_is_forgotten(tmp_path):
    path = tmp_path / ".env"
    path.write_text("KEY=one\n")
    assert "--history" in refused("snapshot", path)
    Document.open(path, history=True).close()
    path.write_text("KEY=two\n")
    ok("snapshot", path)
    with Document.open(path) as doc:
        assert doc.keeps_history and doc.text(at="~1") == "KEY=one\n"
    Document.forget(path)
    with Document.open(path) as doc:
        assert not doc.keeps_history


@pytest.fixture
def with_earlier_history(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(open_file, "keeping_for", lambda path, wish: "write")
        with opened(tmp_path / ".env", "KEY=one\n") as doc:
            doc.name("first")
            replace(doc, "one", "two")
            doc.save()
    return tmp_path / ".env"


def test_an_earlier_history_is_read_but_not_added_to(with_earlier_history):
    path = with_earlier_history
    path.write_text("KEY=three\n")
    with Document.open(path) as doc:
        assert "nothing is added" in doc.poll()[0]
        assert (doc.text(), doc.text(at="first"), doc.keeps_history) == ("KEY=three\n", "KEY=one\n", False)
        replace(doc, "three", "four")
        doc.save()
    assert run("show", path, "--at", "first").out == "KEY=one\n"
    assert stored_texts(path) == {"KEY=one\n", "KEY=two\n"}


def test_a_command_that_changes_an_earlier_history_still_works(with_earlier_history):
    ok("restore", with_earlier_history, "first")
    assert with_earlier_history.read_text() == "KEY=one\n"


def test_a_commit_message_that_was_given_a_history_shows_it_and_keeps_no_more(tmp_path):
    path = tmp_path / "COMMIT_EDITMSG"
    path.write_text("First\n")
    Document.open(path, history=True).close()
    path.write_text("Second\n")
    assert run("show", path, "--at", "~1").out == "First\n"
    assert stored_texts(path) == {"First\n"}
