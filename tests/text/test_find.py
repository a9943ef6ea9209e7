import random
import re

import pytest

from editor.errors import BadRequest
from editor.text import find as finding
from editor.text.find import (
    Query,
    Search,
    find,
    matches_in_line,
    matches_in_lines,
    replacement,
    replacements,
)


class Text:
    def __init__(self, string):
        self.all_lines = string.split("\n")
        self.line_count = len(self.all_lines)
        self.read_count = 0

    def lines(self, start, stop):
        assert 0 <= start <= stop <= self.line_count
        self.read_count += stop - start
        return self.all_lines[start:stop]


def position(string, offset):
    return string.count("\n", 0, offset), offset - string.rfind("\n", 0, offset) - 1


def replaced(string, query, template, newline="\n"):
    offsets = {position(string, offset): offset for offset in range(len(string) + 1)}
    for start, end, text in reversed(replacements(Text(string), query, template, newline)):
        string = string[: offsets[start]] + text + string[offsets[end] :]
    return string


@pytest.fixture
def tiny_slices(monkeypatch):
    monkeypatch.setattr(finding, "_SLICE_CHARS", 4)
    monkeypatch.setattr(finding, "_LOOKAHEAD_CHARS", 4)


@pytest.mark.parametrize(
    ("string", "query", "template", "expected"),
    [
        ("Été été", Query("ÉTÉ"), "x", "x x"),
        ("Été été", Query("été", case_sensitive=True), "x", "Été x"),
        ("cat cats écat cat.", Query("cat", whole_word=True), "x", "x cats écat x."),
        ("a ab", Query("a|ab", whole_word=True, regex=True), "x", "x x"),
        ("a.c abc", Query("a.c"), r"\1\n", r"\1\n abc"),
        ("white\n  whale, white\n\nwhale", Query("white whale"), "x", "x, white\n\nwhale"),
        ("a\nb c", Query(" "), "_", "a\nb_c"),
        ("it’s it's", Query("it's"), "x", "x x"),
        ("ab a", Query("(a)(?P<n>b)?", regex=True), r"\g<n>\1\emph{\0}\\", "ba\\emph{ab}\\ a\\emph{a}\\"),
        ("a\nb", Query("^", regex=True), "> ", "> a\n> b"),
        ("abc", Query(""), "x", "abc"),
    ],
)
def test_replacing(string, query, template, expected):
    assert replaced(string, query, template) == expected


def test_new_line_breaks_take_the_usual_end():
    assert replaced("a b", Query(" ", regex=True), r"\n", "\r\n") == "a\r\nb"


@pytest.mark.parametrize(
    "pattern",
    ["a", "ab", "a+", r"a\nb", "^", "$", r"\bb", "a*", r"\Aa", r"b\Z", r"[ab\n]+", r"(?<=a\n)b", r"\n\n"],
)
def test_slices_agree_with_one_search_of_the_whole(tiny_slices, pattern):
    rng = random.Random(pattern)
    query, model = Query(pattern, regex=True), re.compile(pattern, re.MULTILINE)
    for _ in range(80):
        string = "".join(rng.choices("aab \n\n", k=rng.randrange(60)))
        assert replaced(string, query, r"<\g<0>>") == model.sub(r"<\g<0>>", string)
        offset = rng.randrange(len(string) + 1)
        ahead = [hit for hit in model.finditer(string, offset) if hit.span() != (offset, offset)]
        hits = ahead or list(model.finditer(string))
        expected = tuple(position(string, edge) for edge in hits[0].span()) if hits else None
        assert find(Text(string), query, position(string, offset)) == expected


@pytest.mark.parametrize("pattern", ["a", "ab", r"a\nb", "^", "$"])
def test_backwards_finds_the_last_match_before_and_wraps(tiny_slices, pattern):
    rng = random.Random(pattern)
    for _ in range(150):
        string = "".join(rng.choices("aab \n\n", k=rng.randrange(60)))
        offset = rng.randrange(len(string) + 1)
        hits = list(re.finditer(pattern, string, re.MULTILINE))
        hits = [hit for hit in hits if hit.start() < offset] or hits
        expected = tuple(position(string, edge) for edge in hits[-1].span()) if hits else None
        origin = position(string, offset)
        assert find(Text(string), Query(pattern, regex=True), origin, backwards=True) == expected


def test_a_search_reads_little_at_each_step_and_reports_wrapping():
    text = Text("needle\n" + "a line of ordinary length, with nothing in it\n" * 50_000)
    search = Search(text, Query("needle"), (1, 0))
    assert not search.step()
    assert text.read_count < 3000
    assert 0 < search.progress < 0.1
    while not search.step():
        pass
    assert (search.match, search.wrapped) == (((0, 0), (0, 6)), True)


def test_replacing_one_match_sees_its_context_and_notices_a_stale_one():
    text, query = Text("ab cb"), Query("(?<=c)(b)", regex=True)
    assert replacement(text, query, find(text, query, (0, 0)), r"\1\1") == "bb"
    assert replacement(text, query, finding.Match((0, 1), (0, 2)), "x") is None


def test_highlights():
    assert matches_in_line(Query("a*", regex=True), "baab") == [(1, 3)]
    assert matches_in_lines(Query("b c"), ["a b", "c d"]) == [[(2, 3)], [(0, 1)]]
    assert matches_in_lines(Query("^", regex=True), []) == []


def test_a_runaway_pattern_times_out(monkeypatch):
    monkeypatch.setattr(finding, "_SEARCH_TIMEOUT_S", 0.05)
    query, line = Query("(a|aa)+$", regex=True), "a" * 80 + "!"
    with pytest.raises(BadRequest, match="too long"):
        find(Text(line), query, (0, 0))
    with pytest.raises(BadRequest, match="too long"):
        matches_in_line(query, line)


@pytest.mark.parametrize(
    "pattern", ["(", "a)(b", "[", "*", "\\", "(" * 2000, "((a{999}){999}){999}"], ids=len
)
def test_faulty_patterns_are_refused(pattern):
    with pytest.raises(BadRequest):
        find(Text("a"), Query(pattern, whole_word=True, regex=True), (0, 0))


@pytest.mark.parametrize("template", [r"\2", r"\g<name>"])
def test_unknown_groups_are_refused(template):
    with pytest.raises(BadRequest, match="no such group"):
        replacements(Text("a"), Query("(a)", regex=True), template)
