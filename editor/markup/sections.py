"""A text's sections, and which of them a writer means."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from editor.errors import BadRequest
from editor.markup.registry import named
from editor.text.visible import visible

_CHOICES_SHOWN = 8
_TITLE_CHARS_SHOWN = 60


class Section(NamedTuple):
    """A heading and all below it, in lines from 0. Level 1 is the outermost."""

    title: str
    level: int
    first_line: int
    stop_line: int


def section_at(sections: Sequence[Section], line: int) -> Section | None:
    """The innermost section that holds `line`, in O(log n)."""
    from bisect import bisect_right

    index = bisect_right(sections, line, key=lambda section: section.first_line)
    return sections[index - 1] if index and line < sections[index - 1].stop_line else None


def choose_section(sections: Sequence[Section], title: str) -> Section:
    """The one section that `title` names, or BadRequest with the choices.

    The closest kind of match decides: the title itself, then ignoring case and markup, then its opening
    words, then any part. "TITLE#2" is the second such match; "TITLE@40" is the one headed on line 40.
    """
    if not sections:
        raise BadRequest("the text has no sections; pick paragraphs by number instead")
    pick = re.fullmatch(r"(.*?)\s*([#@])(\d{1,12})", title.strip(), re.DOTALL)
    if pick is None or any(section.title == title.strip() for section in sections):
        return _only_match(sections, title)
    matches = _matches(sections, pick[1]) if pick[1] else list(sections)
    for ordinal, section in enumerate(matches, 1):
        if int(pick[3]) == (ordinal if pick[2] == "#" else section.first_line + 1):
            return section
    raise _no_such_section(title, matches or sections)


def _only_match(sections: Sequence[Section], title: str) -> Section:
    matches = _matches(sections, title)
    if not matches:
        raise _no_such_section(title, sections)
    if len(matches) > 1:
        shown = visible(title.strip())
        raise BadRequest(
            f'"{shown}" is ambiguous, it matches {len(matches)} sections: {_listed(matches)}; '
            f'pick one as "{shown}#2" or "{shown}@{matches[1].first_line + 1}"'
        )
    return matches[0]


def _matches(sections: Sequence[Section], title: str) -> list[Section]:
    from editor.markup.formats.chapter_words import NUMBER

    title = title.strip()
    if exact := [section for section in sections if section.title == title]:
        return exact
    for syntax in ("markdown", "latex"):  # the title may be given as its heading is written
        markup = named(syntax)
        (line,), _ = markup.scan([title], markup.start)
        if line.level > 0 and (matches := _matches(sections, line.title)):
            return [section for section in matches if section.level == line.level] or matches
    if same := [section for section in sections if section.title.casefold() == title.casefold()]:
        return same
    wanted = _words(title)
    if not wanted.strip():
        return []
    tests: list[Callable[[str], bool]] = [
        lambda words: words == wanted,
        lambda words: words.startswith(wanted),
        lambda words: wanted in words,
    ]
    # Part of a number is another number: "Chapter 1" is no way to say "Chapter 10".
    if not re.fullmatch(NUMBER, wanted.split()[-1]):
        tests += [lambda words: words.startswith(wanted.rstrip()), lambda words: wanted.strip() in words]
    titles = [_words(section.title) for section in sections]
    for test in tests:
        if matches := [section for section, words in zip(sections, titles, strict=True) if test(words)]:
            return matches
    return []


def _words(title: str) -> str:
    """The title's words in lower case, without markup or punctuation, and a space on each side of each."""
    from unicodedata import normalize

    bare = re.sub(r"\\[a-zA-Z]+(?=\{)|(?<=\])\([^)]*\)", "", normalize("NFC", title).casefold())
    words = re.findall(r"\d+(?:\.\d+)+|[^\W_]+", bare)
    return f" {' '.join(words)} "


def _no_such_section(title: str, choices: Sequence[Section]) -> BadRequest:
    return BadRequest(f'no section "{visible(title)}"; the choices are {_listed(choices)}')


def _listed(sections: Sequence[Section]) -> str:
    shown = ", ".join(
        f'"{visible(section.title[:_TITLE_CHARS_SHOWN])}" (line {section.first_line + 1})'
        for section in sections[:_CHOICES_SHOWN]
    )
    hidden_count = len(sections) - _CHOICES_SHOWN
    return f"{shown} and {hidden_count} more" if hidden_count > 0 else shown
