import re

from editor import Document
from editor.text.lines import position_after
from editor.text.paragraphs import split_paragraphs


def opened(path, text):
    path.write_bytes(text.encode())
    return Document.open(path)


def position_of(text, offset):
    return position_after((0, 0), text[:offset])


def replace(doc, old, new):
    """Replace the first `old` in the current buffer, and commit."""
    text = doc.text()
    offset = text.index(old)
    doc.edit(position_of(text, offset), position_of(text, offset + len(old)), new)
    return doc.commit()


def lines_of(text):
    return re.split(r"\r\n|\n|\r", text)


def paragraph_ids(view):
    return [view.paragraph(index).id for index in range(view.paragraph_count)]


def assert_reads_as(view, text, *, paragraphs=True):
    assert view.line_count == len(lines_of(text))
    assert list(view.iter_lines()) == lines_of(text)
    assert view.text() == text
    view.rope.check()
    if paragraphs:
        found = []
        for piece in view.pieces():
            found.append(piece.text if piece.opens_paragraph else found.pop() + piece.text)
        assert found == split_paragraphs(text)
        assert view.paragraph_count == len(found)
