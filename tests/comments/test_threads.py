"""Comments follow their words, and live in the history."""

import json
import random

import pytest

from editor import BadRequest, Book, Document
from editor.cli import main

TEXT = "# One\n\nThe cat sat on the old mat. It was a grey evening in March.\n\nNobody came to the door.\n"


def rewrite(document, text):
    document.edit((0, 0), document.buffer.end, text)
    document.commit()


def comment_on(document, words, text="Hm?"):
    line, row = next((at, row) for at, row in enumerate(document.lines(0, 999)) if words in row)
    return document.add_comment((line, row.index(words)), (line, row.index(words) + len(words)), text)


@pytest.fixture
def document(tmp_path):
    (tmp_path / "a.md").write_text(TEXT)
    with Document.open(tmp_path / "a.md") as document:
        yield document


@pytest.mark.parametrize(
    ("old", "new", "quote", "line"),
    [
        ("The cat", "A new start.\n\nThe big cat", "grey evening", 4),
        ("grey evening", "grey, wet evening", "grey, wet evening", 2),
        ("grey evening", "grey\nevening", "grey\nevening", 2),
        ("grey evening", "blue evening", "evening", 2),
        ("mat. It", "mat.\n\nIt", "grey evening", 4),
        ("One\n\nThe", "One The", "grey evening", 0),
        (
            " It was a grey evening in March.\n\nNobody came to the door.",
            "\n\nNobody came to the door. It was a grey evening in March.",
            "grey evening",
            4,
        ),
    ],
)
def test_a_comment_follows_its_words(document, old, new, quote, line):
    comment_on(document, "grey evening")
    rewrite(document, TEXT.replace(old, new))
    (found,) = document.comments()
    assert (found.quote, found.start[0], found.is_adrift) == (quote, line, False)
    assert document.buffer.between(found.start, found.end) == quote


@pytest.mark.parametrize("seed", range(40))
def test_comments_stay_on_their_words_through_random_edits(seed):
    rng = random.Random(seed)
    paragraphs = [[f"w{p}x{w}" for w in range(14)] for p in range(6)]

    def text():
        return "\n\n".join(" ".join(each) for each in paragraphs if each) + "\n"

    with Document.open(None, history=False) as document:
        rewrite(document, text())
        words = {comment_on(document, word): word for word in (f"w{p}x{rng.randint(2, 9)}" for p in range(6))}
        for step in range(6):
            chosen, at = rng.choice(paragraphs), rng.randint(0, 12)
            match rng.randrange(4):
                case 0:
                    chosen.insert(at, f"new{step}")
                case 1:
                    del chosen[at : at + 2]
                case 2:
                    paragraphs.remove(chosen)
                    paragraphs.insert(rng.randint(0, 5), chosen)
                case 3 if len(chosen) > 12:
                    paragraphs.insert(paragraphs.index(chosen) + 1, chosen[7:])
                    del chosen[7:]
            rewrite(document, text())
        assert {each.id: (each.quote, each.is_adrift) for each in document.comments()} == {
            id_: (word, word not in text().split()) for id_, word in words.items()
        }


def test_a_comment_whose_words_are_deleted_stays_where_they_stood_and_comes_back_with_them(document):
    comment_on(document, "old")
    rewrite(document, TEXT.replace("old ", "").replace("the door", "the old door"))
    (found,) = document.comments()
    assert (found.quote, found.is_adrift, found.start, found.end) == ("old", True, (2, 18), (2, 18))
    document.undo()
    assert not document.comments()[0].is_adrift


def test_a_comment_on_a_fork_meets_its_words_at_the_merge(document):
    document.fork("other")
    rewrite(document, TEXT + "\nThen a letter arrived.\n")
    comment_on(document, "a letter")
    document.open_fork("main")
    rewrite(document, "Preface.\n\n" + TEXT)
    assert document.comments()[0].is_adrift
    document.merge("other")
    assert [(each.quote, each.start) for each in document.comments()] == [("a letter", (8, 5))]


def test_threads_are_listed_travel_in_bundles_and_stay_out_of_the_file(document, tmp_path, capsys):
    document.author = "Ann"
    first = comment_on(document, "cat", "Which \x1b[31mcat?")
    document.author = "Bo"
    document.answer_comment(first, "Mine.")
    document.resolve_comment(first)
    document.save()
    document.export_bundle(tmp_path / "a.plait")
    document.close()
    assert (tmp_path / "a.md").read_text() == TEXT
    assert main(["import", str(tmp_path / "b.md"), str(tmp_path / "a.plait")]) == 0
    capsys.readouterr()
    main(["comments", str(tmp_path / "b.md"), "--json"])
    (row,) = json.loads(capsys.readouterr().out)
    wanted = {"file": "b.md", "line": 3, "quote": "cat", "author": "Ann", "resolved": True}
    assert wanted.items() <= row.items()
    assert [(each["author"], each["text"]) for each in row["replies"]] == [("Bo", "Mine.")]
    main(["comments", str(tmp_path / "b.md")])
    shown = capsys.readouterr().out
    assert "b.md:3: “cat”  (resolved)" in shown
    assert "\x1b" not in shown


def test_forgetting_erases_from_comments_and_leaves_them_on_their_words(document):
    rewrite(document, TEXT.replace("cat", "cat hunter2"))
    document.save()
    document.answer_comment(comment_on(document, "grey", "is hunter2 right?"), "hunter2, yes")
    comment_on(document, "cat hunt", "private99")
    path = document.path
    document.close()
    for secret in "hunter2", "private99":
        Document.forget(path, secret)
    with Document.open(path) as again:
        found = again.comments()
    assert found[1].quote == "grey"
    assert "hunt" not in repr(found)
    assert "private99" not in repr(found)


def test_bad_requests_add_nothing(document):
    for start, end, text in (
        ((0, 0), (0, 99), "a"),
        ((9, 0), (9, 1), "a"),
        ((2, 3), (2, 1), "a"),
        ((0, 0), (0, 1), " "),
    ):
        with pytest.raises(BadRequest):
            document.add_comment(start, end, text)
    with pytest.raises(BadRequest, match="no comment"):
        document.answer_comment("nothing\n", "Yes.")
    assert document.comments() == []


def test_a_comment_follows_its_words_to_another_chapter_and_outlasts_its_own(tmp_path):
    (tmp_path / "1.md").write_text(TEXT)
    (tmp_path / "2.md").write_text("# Two\n\nRain fell.\n")
    with Book.open(tmp_path) as book:
        door = book.add_comment("1.md", (4, 19), (4, 23), "Which?")
        book.add_comment("1.md", (2, 4), (2, 7), "Whose?")
        book.move_lines("1.md", (4, 5), "2.md", 2)
        book.remove("1.md")
        book.answer_comment(door, "The front one.")
        assert [(each.file, each.quote, each.is_adrift, len(each.replies)) for each in book.comments()] == [
            ("2.md", "door", False, 1),
            ("1.md", "cat", True, 0),
        ]


def test_comments_that_go_out_and_come_back_are_not_doubled(tmp_path):
    (folder := tmp_path / "book").mkdir()
    for name in "1.md", "2.md":
        (folder / name).write_text(TEXT.replace("One", name))
    with Book.open(folder) as book:
        first = book.add_comment("2.md", (2, 4), (2, 7), "Cut?")
        book.add_comment("2.md", (4, 0), (4, 6), "Cut?")
        book.answer_comment(first, "No.\nKeep it.")
        before = book.comments()
        book.send(tmp_path / "out.docx")
        assert len(book.receive(tmp_path / "out.docx").comments) == 2
        assert book.comments() == before
        book.send(tmp_path / "bare.docx", comments=False)
        assert book.receive(tmp_path / "bare.docx").comments == []
    (copy := tmp_path / "copy").mkdir()
    for name in "1.md", "2.md":
        (copy / name).write_bytes((folder / name).read_bytes())
    with Book.open(copy) as other:
        for _ in range(2):
            other.receive(tmp_path / "out.docx")
            assert [(each.file, each.quote, [r.text for r in each.replies]) for each in other.comments()] == [
                ("2.md", "cat", ["No.\nKeep it."]),
                ("2.md", "Nobody", []),
            ]
