"""Reading other people's .docx files, sound or not."""

import random
import re
import zipfile

import pytest

from editor.errors import CannotOpen, PlaitError
from editor.exchange.word.package import MAX_XML_BYTES
from editor.exchange.word.reader import read_docx
from editor.exchange.word.story import NOTE, settled, with_notes

OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504)


def test_microsofts_tracked_files_settle_to_their_references(shared_data):
    def texts(path, accepts):
        return [
            each.text for each in with_notes(settled(read_docx(path.read_bytes()).story, lambda _: accepts))
        ]

    def letters(path):
        """Read without plait."""
        xml = zipfile.ZipFile(path).read("word/document.xml").decode()
        return re.sub(r"&\w+;|\W", "", "".join(re.findall(r"<[wm]:t(?: [^>]*)?>([^<]*)", xml)))

    references = sorted((shared_data / "word").glob("*-[AR][ce][cj]e[pc]ted.docx"))
    assert len(references) == 50
    for reference in references:
        stem, _, verdict = reference.stem.rpartition("-")
        got = texts(reference.with_stem(stem), verdict == "Accepted")
        assert got == texts(reference, True), reference.name
        assert re.sub(r"\W", "", "".join(got)) == letters(reference), reference.name


def refusal(draft, path):
    before = [each.id for each in draft.log()], draft.forks(), draft.names()
    with pytest.raises(CannotOpen) as caught:
        draft.receive(path)
    assert ([each.id for each in draft.log()], draft.forks(), draft.names()) == before
    assert "\n" not in str(caught.value) and path.name in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("old.doc", OLE, "old .doc format"),
        ("locked.docx", OLE + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        ("empty.docx", b"", "not a Word document"),
        ("other.zip", b"PK\x05\x06" + bytes(18), "not a Word document"),
        ("rich.rtf", b"{\\rtf1 The sea was calm}", "not a Word document"),
        ("picture.png", b"\x89PNG" + bytes(range(256)) * 4 + bytes(500), "neither"),
        ("recipe.md", b"Take two eggs and beat them well.\n", "not like any version"),
    ],
)
def test_what_is_not_a_draft_is_refused(draft, tmp_path, name, data, words):
    (tmp_path / name).write_bytes(data)
    assert words in refusal(draft, tmp_path / name)


def test_damaged_and_hostile_archives_are_refused(draft, tmp_path, rewritten):
    cut = tmp_path / "cut.docx"
    cut.write_bytes((tmp_path / "sent.docx").read_bytes()[:-200])
    assert "cut short" in refusal(draft, cut)
    entities = '<!DOCTYPE d [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><w:document '
    assert "entities" in refusal(draft, rewritten(("<w:document ", entities), ("calm", "&b;")))
    assert "64 MB" in refusal(draft, rewritten(("calm", "a" * MAX_XML_BYTES)))
    assert "million XML tags" in refusal(draft, rewritten(("<w:body>", "<w:body>" + "<a/>" * 4_000_000)))
    assert "nested" in refusal(draft, rewritten(("<w:body>", "<w:body>" + "<a>" * 5000 + "</a>" * 5000)))
    assert "XML cannot be read" in refusal(draft, rewritten(("</w:body>", "")))


def test_right_to_left_text_is_bold_by_its_own_flag(draft, rewritten):
    runs = "".join(
        f"</w:r><w:r><w:rPr>{flags}</w:rPr><w:t>{text}</w:t>"
        for flags, text in (("<w:bCs/>", " and "), ("<w:bCs/><w:rtl/>", "חוט"))
    )
    assert "twine and **חוט**\n" in draft.text(
        draft.receive(rewritten(("twine</w:t>", "twine</w:t>" + runs))).fork
    )


def test_what_a_story_cannot_hold_is_listed(draft, rewritten):
    box = "<w:drawing><w:txbxContent><w:p><w:r><w:t>Aside</w:t></w:r></w:p></w:txbxContent></w:drawing>"
    marked = '</w:r><w:r><w:rPr><w:highlight w:val="yellow"/></w:rPr><w:t>!</w:t>'
    back = rewritten(
        ("twine</w:t>", "twine</w:t><w:drawing/>" + box + marked),
        ("<w:t>1</w:t>", "<w:t>Draft</w:t>"),
        ('"Quote"/>', '"Quote"/><w:pBdr><w:bottom w:val="dotted"/></w:pBdr>'),
    )
    assert set(draft.receive(back).losses) == {
        ("a picture or drawing", "twine!"),
        ("a text box", "Aside"),
        ("highlighting", "!"),
        ("a ruled line", "The tide is a debt that is always repaid."),
        ("a page footer", "Draft"),
    }


@pytest.mark.parametrize("seed", range(6))
def test_a_mangled_file_is_received_or_refused_and_never_crashes(draft, tmp_path, seed):
    chance, first, back = random.Random(seed), draft.commit(), tmp_path / "back.docx"
    draft.edit((5, 0), (5, 7), "A *new* start.\n\nThe bay")
    draft.send(tmp_path / "since.docx", since=first)
    with zipfile.ZipFile(tmp_path / "since.docx") as sent:
        parts = {name: sent.read(name).decode() for name in sent.namelist()}
    element = re.compile(r"<([\w:]+)[^>]*/>|<([\w:]+)\b[^>]*(?<!/)>.*?</\2>")
    taken = 0
    for _ in range(40):
        mangled = dict(parts)
        for name in chance.choices([*parts, *["word/document.xml"] * 20], k=3):
            xml = mangled[name]
            found = element.search(xml, chance.randrange(len(xml)))
            place = xml.find("<", chance.randrange(len(xml)))
            if found and (action := chance.randrange(3)) < 2:
                cut = xml[: found.start()] + xml[found.end() :]
                mangled[name] = xml[:place] + found[0] + xml[place:] if action and place > 0 else cut
            else:
                junk = chance.choice(
                    ["", "-1", "9" * 5000, "Heading1", "Quote", "SourceCode", NOTE, "../..", "1"]
                )
                mangled[name] = xml[:place] + re.sub(r'(?<==")[^"]*', junk, xml[place:], count=1)
        with zipfile.ZipFile(back, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, xml in mangled.items():
                archive.writestr(name, xml)
        if chance.random() < 0.3:
            data = bytearray(back.read_bytes())
            data[-chance.randrange(1, chance.choice([800, len(data)]))] = chance.randrange(256)
            back.write_bytes(data)
        try:
            assert "private doubt" in draft.text(draft.receive(back).fork)
            taken += 1
        except PlaitError as error:
            assert "\n" not in str(error)
    assert 0 < taken < 40


def run(text):
    return f"<w:r><w:t>{text}</w:t></w:r>"


PROMPT = "<w:sdt><w:sdtPr><w:showingPlcHdr/></w:sdtPr><w:sdtContent>{}</w:sdtContent></w:sdt>"
ENTRY = '<w:p><w:pPr><w:pStyle w:val="Verzeichnis1"/></w:pPr>{}</w:p>'
RUBY = f"</w:t><w:ruby><w:rt>{run('twyn')}</w:rt><w:rubyBase>{run('twine')}</w:rubyBase></w:ruby><w:t>"


@pytest.mark.parametrize(
    ("old", "new", "loss"),
    [
        ("<w:body>", "<w:body>" + ENTRY.format(run("Tide 1")) + ENTRY.format(run("Dusk 2")), "Tide 1 Dusk 2"),
        ("<w:body>", "<w:body>" + PROMPT.format(f"<w:p>{run('Click here')}</w:p>"), "Click here"),
        ("twine</w:t></w:r>", "twine</w:t></w:r>" + PROMPT.format(run("Click here")), "Click here"),
        ("twine", RUBY, "twyn"),
    ],
)
def test_what_word_adds_around_the_text_is_listed_and_stays_out(draft, rewritten, old, new, loss):
    style = '<w:style w:styleId="Verzeichnis1"><w:name w:val="toc 1"/></w:style></w:styles>'
    received = draft.receive(rewritten((old, new), ("</w:styles>", style)))
    assert (received.versions, [each.quote for each in received.losses]) == ([], [loss])
