import subprocess
import sys

import pytest

from editor import BadRequest, Document

TEXT = "# One\n\nThe miller rose before dawn.\n"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "a.md").write_text(TEXT)
    return tmp_path / "a.md"


@pytest.mark.parametrize(
    "call",
    [
        *["edit((0, 0), (0, 0), 'x')", "commit()", "undo()", "redo()", "save()", "text()", "lines(0, 1)"],
        *["fork('b')", "open_fork('main')", "forks()", "name('n')", "names()", "log()", "entry()", "poll()"],
        *[
            "search('miller')",
            "wordings(0)",
            "merge('main')",
            "compare('main')",
            "restore('main')",
            "flush()",
        ],
        *[
            "splice('main', (0, 1), (0, 0))",
            "reopen('latin-1')",
            "set_aside()",
            "file_version()",
            "__enter__()",
        ],
        *["rename_fork('main', 'b')", "git_import()", "save_as(doc.path.with_name('b.md'))"],
    ],
)
def test_a_closed_document_refuses_work_that_it_would_lose(path, call):
    with Document.open(path) as doc:
        pass
    with pytest.raises(BadRequest, match="closed"):
        eval(f"doc.{call}")
    doc.close()
    assert doc.path.read_text() == TEXT


@pytest.mark.parametrize(
    "call",
    [
        *[
            "edit((0, 0), (0, 0), b'x')",
            "edit((0, 0), (0, 0), None)",
            "text(at=3)",
            "restore(None)",
            "fork(3)",
        ],
        *["open_fork(3)", "name(b'n')", "search(3)", "lines_of(section=3)", "reopen(3)"],
        "splice('main', (0, 1), (0, 0), other='b.md')",
    ],
)
def test_a_wrong_type_is_named_and_changes_nothing(path, call):
    with Document.open(path) as doc:
        with pytest.raises(TypeError, match="must be"):
            eval(f"doc.{call}")
        assert (doc.text(), len(list(doc.log())), doc.has_unsaved_work()) == (TEXT, 1, False)


@pytest.mark.parametrize("choices", ["mine", ["ours"], [("keep", "x")], [("edit", None)], [None]])
def test_a_wrong_choice_is_refused(path, choices):
    with Document.open(path) as doc, pytest.raises(BadRequest, match="list of choices"):
        doc.merge("main", choices)


def test_a_name_cannot_hide_an_id(path):
    with Document.open(path) as doc, pytest.raises(BadRequest, match="id of a version"):
        doc.fork(doc.commit())


def test_a_program_that_never_closes_keeps_what_it_committed(path):
    code = (
        "import sys, editor; d = editor.Document.open(sys.argv[1]); d.edit((0, 0), (0, 0), 'X'); d.commit()"
    )
    subprocess.run([sys.executable, "-c", code, path], check=True)
    with Document.open(path) as doc:
        assert doc.text() == "X" + TEXT


def test_a_splice_from_another_document_cannot_pass_the_size_limit(path, monkeypatch):
    other_path = path.with_name("b.md")
    other_path.write_text("Café au lait.\n\n" * 10)
    monkeypatch.setattr("editor.disk.files.MAX_BYTES", 160)
    with Document.open(path) as doc, Document.open(other_path) as other:
        with pytest.raises(BadRequest, match=f"{len(TEXT) + 160} bytes, past the limit"):
            doc.splice("main", (0, 20), (0, 0), other=other)
        assert doc.text() == TEXT
        doc.splice("main", (0, 20), (0, 4), other=other)
        assert doc.text() == other.text()
