"""A whole text put through a format."""

from editor.markup.markup import in_paragraphs
from editor.markup.outline import outline_of
from editor.markup.reading import Reading
from editor.markup.refill import rewrap
from editor.markup.registry import named
from editor.steps import finish


def readings(text, syntax):
    markup = named(syntax)
    state = markup.start
    for paragraph in in_paragraphs(text.split("\n")):
        reading = Reading(markup, paragraph, state)
        assert len(reading.lines) == len(paragraph)
        state = reading.state_after
        yield reading


def kinds(text, syntax):
    return [line.kind for reading in readings(text, syntax) for line in reading.lines]


def read(text, syntax):
    return " ".join(" ".join(reading.text() for reading in readings(text, syntax)).split())


def count(text, syntax):
    return sum(reading.word_count() for reading in readings(text, syntax))


def outline(text, syntax, **options):
    lines = text.split("\n")
    return finish(outline_of(lines, len(lines), named(syntax), **options))


def titles(text, syntax):
    return [section.title for section in outline(text, syntax)]


def rewrapped(text, syntax, width_cells=72):
    markup = named(syntax)
    paragraphs = rewrap(text.split("\n"), width_cells, markup, markup.start)
    return "\n".join(line for each in paragraphs for line in each.new)
