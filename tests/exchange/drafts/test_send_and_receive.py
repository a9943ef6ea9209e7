import re
import zipfile

import pytest

from editor import Book, Document
from editor.cli import main
from editor.errors import BadRequest, CannotOpen, CannotSave
from editor.exchange.drafts.chapters import joined, parted
from editor.exchange.word.manuscript import Manuscript
from editor.exchange.word.reader import read_docx
from editor.markup.registry import named

MARK = "docProps/custom.xml"


def tracked(author, old, new):
    by = f'w:id="900" w:author="{author}" w:date="2025-03-01T09:30:00Z"'
    changes = f"<w:del {by}><w:r><w:delText>{old}</w:delText></w:r></w:del>"
    changes += f"<w:ins {by}><w:r><w:t>{new}</w:t></w:r></w:ins>"
    return old, f'</w:t></w:r>{changes}<w:r><w:t xml:space="preserve">'


def replace(document, old, new):
    document.edit((0, 0), document.buffer.end, document.text().replace(old, new))


def contents(path):
    if path.suffix != ".docx":
        return path.read_text()
    with zipfile.ZipFile(path) as archive:
        return "".join(archive.read(name).decode() for name in archive.namelist())


def test_what_comes_back_merges_with_what_was_written_since(draft, rewritten):
    source, sent = draft.text(), draft.resolve("sent sent.docx")
    replace(draft, "night", "dark")
    back = rewritten(tracked("Ann", "debt", "loan"), tracked("Bo", "Nobody", "No one"))
    received = draft.receive(back)
    assert received[:3] == ("back", sent, "mark") and received.authors == ["Ann", "Bo"]
    assert draft.path.read_text() == source and draft.buffer.fork == "main"
    draft.merge("back")
    assert draft.text() == source.replace("night", "dark").replace("debt", "loan").replace("Nobody", "No one")


@pytest.mark.parametrize("without", ["", MARK])
@pytest.mark.parametrize(
    "swaps", [[], [("debt", "loan")], [("twine", "cord"), tracked("Ann", "debt", "loan")]]
)
def test_receiving_twice_changes_nothing(draft, rewritten, swaps, without):
    back = rewritten(*swaps, without=without)
    first = draft.receive(back)
    for _ in range(2):
        before = list(draft.log()), draft.forks()
        again = draft.receive(back)
        assert (first.is_new, again.is_new, again.fork) == (True, False, first.fork)
        assert (list(draft.log()), draft.forks()) == before
        draft.merge(first.fork)
        draft.save()


def swapped_by(author, *swaps):
    old = '</w:t></w:r><w:del w:author="{0}"><w:r><w:delText>{1}</w:delText></w:r></w:del>'
    new = '<w:ins w:author="{0}"><w:r><w:t>{2}</w:t></w:r></w:ins><w:r><w:t>'
    return [(swap[0], (old + new).format(author, *swap)) for swap in swaps]


THREE_SWAPS = ("counted", "tallied"), ("debt", "loan"), ("twine", "string")


def test_an_editor_who_goes_on_in_the_same_copy_brings_only_what_is_new(draft, rewritten):
    source, first = draft.text(), swapped_by("Ann", *THREE_SWAPS)
    earlier = draft.receive(rewritten(*first))
    draft.merge(earlier.fork)
    draft.edit((0, 0), draft.buffer.end, draft.text().replace("tallied", "counted").replace("loan", "bill"))
    second = [*first[:2], *swapped_by("Ann", ("twine", "cord")), *swapped_by("Bo", ("onward", "on"))]
    later = draft.receive(rewritten(*second))
    assert later.authors == ["Ann", "Bo"]
    draft.merge(later.fork)
    assert draft.text() == source.replace("debt", "bill").replace("twine", "cord").replace("onward", "on")
    for swaps, received in (first, earlier), (second, later):
        assert draft.receive(rewritten(*swaps)) == received._replace(is_new=False)


@pytest.mark.parametrize(("one", "other"), [("Ann", "Bo"), ("", "")])
def test_a_second_editor_who_agrees_in_most_does_not_undo_the_rest(draft, rewritten, one, other):
    draft.merge(draft.receive(rewritten(*swapped_by(one, *THREE_SWAPS))).fork)
    wanted = draft.text().replace("onward", "on")
    draft.merge(draft.receive(rewritten(*swapped_by(other, *THREE_SWAPS[:2], ("onward", "on")))).fork)
    assert draft.text() == wanted


def test_a_page_is_no_plain_copy(tmp_path):
    with Document.open(tmp_path / "a.md") as document:
        document.edit((0, 0), (0, 0), " ".join(f"word{number}" for number in range(2000)))
        document.send(tmp_path / "a.html")
        with pytest.raises(CannotOpen, match="is a web page"):
            document.receive(tmp_path / "a.html")


def test_without_its_mark_the_base_is_found_by_text(draft, rewritten):
    sent = draft.commit()
    for old, new in ("night", "dark"), ("twine", "string"):
        replace(draft, old, new)
        draft.save()
    received = draft.receive(rewritten(("debt", "loan"), without=MARK), fork="anna")
    assert received[:3] == ("anna", sent, "text")
    with pytest.raises(BadRequest, match="already names"):
        draft.receive(rewritten(("debt", "gift")), fork="main")


def test_changes_that_went_out_are_not_the_editors(draft, rewritten, tmp_path):
    replace(draft, "night", "dark")
    draft.send(tmp_path / "since.docx", since="sent sent.docx")
    received = draft.receive(rewritten(tracked("Ann", "debt", "loan"), source="since.docx"))
    assert received.authors == ["Ann"] and draft.text(received.fork) == draft.text().replace("debt", "loan")


def test_a_co_authors_copy_keeps_the_files_line_ends_and_encoding(tmp_path):
    path, copy = tmp_path / "paper.tex", tmp_path / "paper-v2.tex"
    source = "\\section{Café}\r\nWe show that the tide % check\r\nis a debt.\r\n\r\n"
    source += "It is always repaid in full.\r\n"
    path.write_bytes(source.encode("utf-16"))
    with Document.open(path) as document:
        sent = document.send(tmp_path / "out.tex").version
        assert (tmp_path / "out.tex").read_bytes() == path.read_bytes()
        replace(document, "always", "never")
        document.save()
        copy.write_bytes(source.replace("show", "prove").replace("\r", "").encode())
        assert document.receive(copy)[:3] == ("paper-v2", sent, "text")
        assert not document.receive(copy).is_new
        document.merge("paper-v2")
        document.save()
        with pytest.raises(BadRequest, match="only Markdown and plain text"):
            document.send(tmp_path / "out.docx")
    assert path.read_bytes() == source.replace("show", "prove").replace("always", "never").encode("utf-16")


PRIVATE = {
    "a.md": "Seen <!-- private\n\nprivate --> too. %%private%% ![x](/private/x.png) [y](file:///private/y)\n"
    "[//]: # (private)\n\n<div>\n<!-- private\n\nprivate -->\n<img src='/private/z.png'></div>\n\n"
    "| a <!-- private | private --> | b |\n|-|-|\n\n# H <!-- private -->\n\n[z][k] <file:///private>\n\n"
    "[k]: ../private.md\n\n[^unused]: private\n\n{{#include ../private.rs}}\n\n$$\nx % private\n$$\n\n"
    "```\n{{#include ../private.rs:2}}\n```\n\n![/my private/a.png](a.png) <?private?> {{/* private */}}\n\n"
    "<div>\nx <script>private</script>\n<style>private</style></div>\n\n{::comment}private{:/comment}\n\n"
    "<div hidden>\n\nprivate\n\n<div>private</div>\n\nprivate\n\n</div>\n\n<template>private</template>\n\n"
    'a <span id="b" style="color: red; display: none">private</span>\n\n<P HIDDEN="">private</p>\n\n'
    "- <!-- private -->\n- a <!-- private\n  ```\n  private\n  ```\n  -->\n",
    "a.tex": "Seen % private\n$x % private\n$ too.\n\\includegraphics{/private/x}\n\\input{private}\n"
    "\\begin{comment}\nprivate\n\\end{comment}\n\\iffalse\nprivate\n\\fi\n\\[\nx % private\n\\]\n"
    "\\href{file:///private}{y} \\todo{private} \\cite{a,% private\nb}\n"
    "\\begin{equation}\nx % private\n\\end{equation}\n",
    "a.typ": 'Seen // private\n/* private\n\nprivate */ #image("/private/x.png")\n$ x // private\n$\n',
    "a.rst": "Seen\n\n.. private\n   private\n\n.. image:: /private/x.png\n\n`y <../private.rst>`_\n",
    "a.org": "Seen\n# private\n#+begin_comment\nprivate\n#+end_comment\n"
    "[[file:/private/x][y]] [[/private/x.png]]\n",
    "a.adoc": "Seen\n\n// private\n\n////\nprivate\n////\n\nimage::/private/x.png[]\n\n"
    "link:private.adoc[y]\n",
    "a.fountain": "Seen [[private]] too.\n\n/* private\n\nprivate */\n",
    "a.py": "Seen = 1  # private\n# private\n\n/* private\n\nprivate */\n",
}


@pytest.mark.parametrize("name", PRIVATE)
def test_comments_and_local_paths_never_leave(tmp_path, name):
    with Document.open(tmp_path / name) as document:
        document.edit((0, 0), (0, 0), "Erased secret.\n")
        document.commit()
        document.edit((0, 0), document.buffer.end, "Old.\n\n" + PRIVATE[name])
        first = document.commit()
        replace(document, "private", "privately")
        for out in ["out.html", "out.docx"][: 1 + name.endswith(".md")]:
            document.send(tmp_path / out, since=first)
            sent = contents(tmp_path / out)
            assert "Seen" in sent and not re.findall(f".{{0,20}}(?:private|secret|{tmp_path})", sent)


def test_users_text_stays_text(tmp_path):
    with Document.open(tmp_path / "a.txt") as document:
        first = document.commit()
        document.author = '"><x y="'
        document.edit((0, 0), (0, 0), "<script>alert(1)</script> &amp; ]]> \x1b \udc80\n")
        for out in "<b>.html", "out.docx":
            document.send(tmp_path / out, since=first)
        assert not re.search("<script|<b>", contents(tmp_path / "<b>.html"))
        assert "<ins>&lt;script&gt;alert(1)&lt;/script&gt; &amp;amp;" in contents(tmp_path / "<b>.html")
        (run,) = read_docx((tmp_path / "out.docx").read_bytes()).story[0].runs
        assert (run.text, run.inserted.author) == (
            "<script>alert(1)</script> &amp; ]]> \ufffd \ufffd",
            '"><x y="',
        )
        assert document.receive(tmp_path / "out.docx").versions == []


def test_a_page_says_when_it_cannot_show_a_change(tmp_path):
    with Document.open(tmp_path / "a.tex") as document:
        document.edit((0, 0), (0, 0), "\\includegraphics{one} As shown, $x = 1$. % note\n")
        for old, new, is_unseen in ("1", "2", False), ("note", "aside", False), ("one", "two", True):
            first = document.commit()
            replace(document, old, new)
            assert bool(document.send(tmp_path / "a.html", since=first).remarks) == is_unseen
            assert ("<del>1</del><ins>2</ins>" in contents(tmp_path / "a.html")) == (old == "1")


def test_a_task_shows_whether_it_is_done(tmp_path):
    with Document.open(tmp_path / "a.md") as document:
        document.edit((0, 0), (0, 0), "- [x] done\n- [ ] open\n- plain\n")
        for out in "a.html", "a.docx":
            document.send(tmp_path / out)
    assert re.findall("'(.) '\">(\\w+)", contents(tmp_path / "a.html")) == [("☑", "done"), ("☐", "open")]
    xml = contents(tmp_path / "a.docx")
    signs = dict(re.findall(r'<w:abstractNum w:abstractNumId="(\d)">.*?lvlText w:val="(.)"', xml))
    assert [signs[key] for key in re.findall(r'<w:ilvl w:val="0"/><w:numId w:val="(\d)"', xml)] == [*"☑☐•"]


def test_a_papers_page_shows_its_headings_citations_and_formulas(tmp_path):
    with Document.open(tmp_path / "a.tex") as document:
        text = (
            "\\section{Aims}\nSee \\cite{old}.\\footnote{Why.}\n\\begin{equation}\nx = old\n\\end{equation}\n"
        )
        document.edit((0, 0), (0, 0), text)
        first = document.commit()
        document.edit((0, 0), document.buffer.end, text.replace("old", "new"))
        assert document.send(tmp_path / "a.html", since=first).remarks == []
    page, change = contents(tmp_path / "a.html"), "<del>old</del><ins>new</ins>"
    assert (
        ">Aims</h3>" in page
        and f">See [{change}]. [Note: Why.]</p>" in page
        and f">x = {change}</pre>" in page
    )


@pytest.mark.parametrize("out", ["out.docx", "out.html"])
@pytest.mark.parametrize(
    ("text", "is_doubtful"),
    [
        ("Top.\n\n<!-- never closed\n\nA chapter.\n", True),
        ("Top.\n\nIt is 5%% more.\n\nAnd 6%% less.\n", True),
        ("Top.\n\n<!-- closed\n\nlater -->\n", False),
    ],
)
def test_a_comment_that_may_hide_too_much_is_pointed_out(tmp_path, out, text, is_doubtful):
    with Document.open(tmp_path / "a.md") as document:
        document.edit((0, 0), (0, 0), text)
        remarks = document.send(tmp_path / out).remarks
    assert remarks == ["Lines 3 to 5 read as one comment, and stayed out."] * is_doubtful


def test_sending_never_overwrites_the_text_or_someones_work(draft, rewritten, tmp_path):
    with pytest.raises(BadRequest, match="the text itself"):
        draft.send(draft.path)
    back = rewritten(("debt", "loan"))
    with pytest.raises(CannotSave, match="someone's work"):
        draft.send(back)
    assert "loan" in contents(back)
    replace(draft, "night", "dark")
    assert draft.send(tmp_path / "sent.docx").name == "sent sent.docx-2"


def test_a_thread_goes_out_and_comes_back_on_its_words(draft, rewritten, tmp_path):
    draft.author = "Me"
    comment_id = draft.add_comment((8, 16), (8, 20), "Hm.")
    draft.author = "Ann"
    draft.answer_comment(comment_id, "Yes\nno")
    draft.resolve_comment(comment_id)
    draft.send(tmp_path / "sent.docx")
    (back,) = draft.receive(rewritten(("calm", "as calm as ever"))).comments
    assert (back.author, back.text, back.resolved, back.replies[0][:2]) == (
        "Me",
        "Hm.",
        True,
        ("Ann", "Yes\nno"),
    )
    assert draft.text(back.version)[back.start : back.stop] == "debt"
    (back,) = draft.receive(rewritten(tracked("Ann", "debt", ""))).comments
    assert draft.text(back.version)[back.start : back.stop] == "debt"


CHAPTERS = {
    "1.md": "# Dawn\n\nThe sea was calm.[^1]\n\nThe clerk counted the waves.\n\n[^1]: Too calm.",
    "2.txt": "\nNoon came, and _nothing_ else did.\r\n",
    "3.md": "# Dusk\n\nWe sailed on.[^1]\n\n[^1]: Slowly, as ever.\n",
}


@pytest.fixture
def book(tmp_path):
    (tmp_path / "book").mkdir()
    for name, text in CHAPTERS.items():
        (tmp_path / "book" / name).write_bytes(text.encode())
    with Book.open(tmp_path / "book") as opened:
        yield opened


def chapters(book):
    return {name: (book.folder / name).read_bytes().decode() for name in CHAPTERS}


@pytest.mark.parametrize("without", ["", MARK])
def test_a_book_goes_as_one_file_and_comes_back_as_a_fork_of_the_book(book, rewritten, tmp_path, without):
    sent = book.send(tmp_path / "sent.docx").version
    story = read_docx((tmp_path / "sent.docx").read_bytes()).story
    assert [each.text[:4] for each in story if each.opens_page] == ["Noon", "Dusk"]
    added = "the waves.</w:t></w:r></w:p><w:p><w:r><w:t>Then he slept."
    back = rewritten(
        ("the waves.", added), ("Noon", "Midday"), tracked("Ann", "Slowly", "Fast"), without=without
    )
    (book.folder / "3.md").write_text(CHAPTERS["3.md"].replace("Dusk", "Night"))
    received = book.receive(back)
    assert (received.base, received.authors, received.losses) == (sent, ["Ann", "Ann"], [])
    assert not book.receive(back).is_new and chapters(book)["1.md"] == CHAPTERS["1.md"]
    book.merge("back")
    assert chapters(book) == {
        "1.md": CHAPTERS["1.md"].replace("waves.", "waves.\n\nThen he slept."),
        "2.txt": CHAPTERS["2.txt"].replace("Noon", "Midday"),
        "3.md": CHAPTERS["3.md"].replace("Dusk", "Night").replace("Slowly", "Fast"),
    }


def test_chapters_keep_their_files_when_text_moves_between_them():
    texts = "# One\n\nAlpha.[^1]\n\nOmega ends.\n\n[^1]: A.\n", "# Two\n\nBeta.[^1]\n\nLast.\n\n[^1]: B.\n"
    stories = [Manuscript(each, named("markdown")).paragraphs for each in texts]
    whole = joined(stories)
    for order, cut in ([0, 1, 3, 4, 2, 5], 2), ([0, 1, 2, 3, 4, 5], 3):
        story = [whole[at] for at in order]
        assert parted(stories, story) == [story[:cut], story[cut:]]


def test_a_new_order_of_chapters_is_listed(tmp_path, rewritten):
    (tmp_path / "book").mkdir()
    for name in "Dawn", "Night":
        (tmp_path / "book" / f"{name}.md").write_text(f"# {name}\n\n{name}fall\ncame.\n")
    with Book.open(tmp_path / "book") as book:
        book.send(tmp_path / "sent.docx")
        swaps = [("Dawn", "@"), ("Dawn", "@"), ("Night", "Dawn"), ("Night", "Dawn"), *[("@", "Night")] * 2]
        received = book.receive(rewritten(*swaps))
    assert (received.versions, received.losses) == ([], [("a change in the order of the chapters", "Night")])


def test_a_book_goes_as_a_plain_copy_too(book, tmp_path):
    book.send(copy := tmp_path / "copy.md")
    copy.write_bytes(copy.read_bytes().replace(b"Too", b"So").replace(b"Dusk", b"Eve"))
    book.merge(book.receive(copy).fork)
    assert chapters(book) == {
        name: text.replace("Too", "So").replace("Dusk", "Eve") for name, text in CHAPTERS.items()
    }


def test_the_commands_print_the_version_and_the_fork(draft, rewritten, capsys, tmp_path):
    path, version = str(draft.path), draft.commit()
    draft.close()
    assert not main(["send", path, str(tmp_path / "again.docx")])
    assert capsys.readouterr().out == version + "\n"
    back = rewritten(tracked("Ann", "debt", "loan"), ("twine</w:t>", "twine</w:t><w:drawing/>"))
    assert not main(["receive", path, str(back), "--as", "ann"])
    out, remarks = capsys.readouterr()
    assert (
        out == "ann\n"
        and "by Ann" in remarks
        and "not carried over: a picture or drawing: “twine”" in remarks
    )


def test_an_element_that_only_speaks_of_hiding_is_sent():
    source = 'A <abbr title="a hidden door" aria-hidden="true">way</abbr> <img hidden> in.\n'
    assert Manuscript(source, named("markdown")).paragraphs[0].text == "A way [Image] in."


def test_a_books_draft_and_a_chapters_are_not_taken_for_each_other(book, tmp_path):
    book.send(whole := tmp_path / "whole.docx")
    (tmp_path / "lone.md").write_text(CHAPTERS["1.md"])
    with Document.open(tmp_path / "lone.md") as lone:
        lone.send(part := tmp_path / "part.docx")
        with pytest.raises(CannotOpen, match="from a whole book"):
            lone.receive(whole)
        assert lone.receive(whole, base="main").versions
    with pytest.raises(CannotOpen, match="from a single file"):
        book.receive(part)


@pytest.mark.parametrize(("count", "remark"), [(50, "It is 50% shorter"), (90, ""), (200, "It is 2.0 times")])
def test_a_copy_has_the_author_given_and_a_remark_if_its_length_is_odd(tmp_path, capsys, count, remark):
    lines = [f"Line {number:03} is here.\n\n" for number in range(200)]
    (path := tmp_path / "a.tex").write_text("".join(lines[:100]))
    (copy := tmp_path / "b.tex").write_text("".join(lines[:count]))
    assert not main(["receive", str(path), str(copy), "--author", "Ann Lee"])
    said = capsys.readouterr().err
    assert "changes by Ann Lee" in said and remark in said and ("It is" in said) == bool(remark)
