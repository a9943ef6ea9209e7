"""Line ends, encodings, modes and new repositories. Git is the judge of each."""

import shutil

import pytest

from editor import Document
from tests.cli.helpers import STORY
from tests.document.helpers import replace
from tests.exchange.test_git import imported, repo  # noqa: F401

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="needs git")

FIRST = "Le café était fermé.\nIl pleuvait déjà.\n\nÀ midi, rien.\n"
RULES = [
    # attributes, core.autocrlf, the file's line end, its mark and codec
    ("eol=crlf", "false", "\r\n", b"", "utf-8"),
    ("text eol=crlf", "false", "\n", b"", "utf-8"),
    ("text=auto", "false", "\r\n", b"", "utf-8"),
    ("", "true", "\r\n", b"", "utf-8"),
    ("", "input", "\r\n", b"", "utf-8"),
    ("-text", "true", "\r\n", b"", "utf-8"),
    ("working-tree-encoding=ISO-8859-1", "false", "\n", b"", "latin-1"),
    ("working-tree-encoding=UTF-16", "false", "\n", b"\xfe\xff", "utf-16-be"),
    ("working-tree-encoding=UTF-16LE-BOM text eol=crlf", "false", "\r\n", b"\xff\xfe", "utf-16-le"),
]


@pytest.fixture
def book(repo):  # noqa: F811
    repo.file = repo.folder / "part" / "one [draft].md"
    repo.file.parent.mkdir()
    return repo


def assert_exported_as_git_would_add_it(book):
    book.git("add", "-A")
    path = str(book.file.relative_to(book.folder))
    mode, blob = book.git("--literal-pathspecs", "ls-files", "-s", path).split()[:2]
    assert book.git("ls-tree", "-r", "plait/main") == f"{mode} blob {blob}\t{path}"


@pytest.mark.parametrize(("attributes", "autocrlf", "line_end", "mark", "codec"), RULES)
def test_texts_go_in_and_out_as_git_converts_them(book, attributes, autocrlf, line_end, mark, codec):
    (book.folder / ".gitattributes").write_text(f"part/*.md {attributes}\n")
    book.git("config", "core.autocrlf", autocrlf)
    written = {}
    for text in FIRST, FIRST.replace("rien", "tout"):
        book.file.write_bytes(mark + text.replace("\n", line_end).encode(codec))
        written[book.commit()] = book.file.read_bytes()
    book.git("config", "core.safecrlf", "true")
    with Document.open(book.file) as doc:
        doc.git_import()
    entries, first = imported(book.file), next(iter(written))
    with Document.open(book.file) as doc:
        assert len(list(doc.log())) == 2
        assert len(doc.compare(entries[first].id)) == 1
        doc.restore(entries[first].id)
        doc.save()
        assert book.file.read_bytes() == written[first]
        replace(doc, "midi", "minuit")
        doc.save()
        doc.git_export(book.file.parent)
        assert doc.git_import().version_count == 0
    book.git("config", "core.safecrlf", "false")
    assert_exported_as_git_would_add_it(book)


def test_a_file_that_was_committed_with_crlf_keeps_it(book):
    book.file.write_bytes(FIRST.replace("\n", "\r\n").encode())
    book.commit()
    book.git("config", "core.autocrlf", "true")
    with Document.open(book.file) as doc:
        replace(doc, "midi", "minuit")
        doc.save()
        doc.git_export(book.folder)
    assert_exported_as_git_would_add_it(book)


def test_a_version_in_an_earlier_encoding_is_exported_as_its_text(book):
    (book.folder / ".gitattributes").write_text("part/*.md working-tree-encoding=UTF-16\n")
    book.file.write_text(FIRST)
    with Document.open(book.file) as doc:
        doc.git_export(book.folder)
    assert book.git("show", "plait/main:part/one [draft].md") + "\n" == FIRST


def test_filters_are_not_run(book, tmp_path):
    book.file.write_text(FIRST)
    book.commit()
    (book.folder / ".gitattributes").write_text("*.md filter=noisy eol=crlf\n")
    for name in "clean", "smudge":
        book.git("config", f"filter.noisy.{name}", f"touch {tmp_path}/ran; cat")
    book.git("config", "filter.noisy.required", "true")
    with Document.open(book.file) as doc:
        doc.git_import()
        doc.git_export(book.folder)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(("mode", "trusted"), [(0o755, "true"), (0o644, "true"), (0o644, "false")])
def test_the_mode_is_the_one_that_git_would_add(book, mode, trusted):
    book.file.write_text(FIRST)
    book.file.chmod(0o755)
    book.commit()
    book.git("config", "core.fileMode", trusted)
    book.file.chmod(mode)
    with Document.open(book.file) as doc:
        doc.git_export(book.folder)
    assert_exported_as_git_would_add_it(book)


@pytest.mark.parametrize("exists", [False, True])
@pytest.mark.parametrize("bare_rule", ["all", "explicit"])
def test_an_empty_or_missing_folder_becomes_a_repository_of_its_own(repo, exists, bare_rule):  # noqa: F811
    repo.git("config", "--global", "safe.bareRepository", bare_rule)
    target = repo.folder / "past"
    if exists:
        target.mkdir()
    with Document.open(repo.file) as doc:
        assert doc.git_export(target) == doc.git_export(target) == ["plait/main"]
    assert repo.git("branch", "--list", "plait/*") == ""
    assert repo.git(f"--git-dir={target}", "show", "HEAD:story.md") + "\n" == STORY
