import random
import re

import pytest

from editor.errors import BadRequest
from editor.find import search as finding
from editor.find.query import Matcher, Query
from editor.markup.registry import named
from editor.steps import finish
from tests.document.helpers import opened
from tests.markup.helpers import read


def matcher(query, syntax="plain"):
    return Matcher(query, named(syntax))


def find(text, query, origin, syntax="plain", **options):
    found = finish(finding.find(text, matcher(query, syntax), origin, **options))
    return found and found.match


def replacements(text, query, *arguments, syntax="plain", **options):
    return finish(finding.replacements(text, matcher(query, syntax), *arguments, **options)).edits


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


def replaced(string, query, template, newline="\n", syntax="plain"):
    offsets = {position(string, offset): offset for offset in range(len(string) + 1)}
    for start, end, text in reversed(replacements(Text(string), query, template, newline, syntax=syntax)):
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
    steps = finding.find(text, matcher(Query("needle")), (1, 0))
    assert 0 < next(steps) < 0.1
    assert text.read_count < 3000
    assert finish(steps) == (((0, 0), (0, 6)), True)


def test_replacing_one_match_sees_its_context_and_notices_a_stale_one():
    text, query = Text("ab cb"), Query("(?<=c)(b)", regex=True)
    assert replacements(text, query, r"\1\1", only=find(text, query, (0, 0))) == [((0, 4), (0, 5), "bb")]
    assert replacements(text, query, "x", only=finding.Match((0, 1), (0, 2))) == []


def test_highlights():
    assert finding.matches_in_line(matcher(Query("a*", regex=True)), "baab") == [(1, 3)]


def test_a_runaway_pattern_times_out(monkeypatch):
    monkeypatch.setattr(finding, "_SEARCH_TIMEOUT_S", 0.05)
    query, line = Query("(a|aa)+$", regex=True), "a" * 80 + "!"
    with pytest.raises(BadRequest, match="too long"):
        find(Text(line), query, (0, 0))
    with pytest.raises(BadRequest, match="too long"):
        finding.matches_in_line(matcher(query), line)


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


@pytest.mark.parametrize(
    ("name", "words", "text", "match"),
    [
        ("a.md", "dogs' bowls", "the dogs’ bowls", "dogs’ bowls"),
        ("a.md", '"Go"', "“Go” he said", "“Go”"),
        ("a.md", "well... so", "well… so", "well… so"),
        ("a.md", "well…", "well... so", "well..."),
        ("a.md", "it’s", "so it's", "it's"),
        ("a.md", "M. Roux", "M.\xa0Roux", "M.\xa0Roux"),
        ("a.md", "old mill", "the *old* mill", "old* mill"),
        ("a.md", "old mill", "the [old](a.md) mill", "old](a.md) mill"),
        ("a.md", "unbelievable", "so un*believ*able", "un*believ*able"),
        ("a.md", "stood by", "> he stood\n> by it", "stood\n> by"),
        ("a.md", "推开", "她推\n开窗", "推\n开"),
        ("a.md", "推开", "她**推**开窗", "推**开"),
        ("a.md", "café", "a cafe\u0301", "cafe\u0301"),
        ("a.md", "cafe\u0301", "a café", "café"),
        ("a.md", "harbour", "the har\xadbour", "har\xadbour"),
        ("a.md", "*old*", "the *old* mill", "*old*"),
        ("a.md", "cafe", "a cafe\u0301", None),
        ("a.md", "old mill", "old $x$ mill", None),
        ("a.txt", "old mill", "the _old_ mill", "old_ mill"),
        ("a.tex", "the old mill", "the \\emph{old}~mill", "the \\emph{old}~mill"),
        ("a.tex", "old mill", "old % check\nmill", "old % check\nmill"),
        ("a.tex", "café", "a caf\\'e", "caf\\'e"),
    ],
)
def test_find_and_search_of_the_past_agree_on_how_a_text_reads(tmp_path, name, words, text, match):
    with opened(tmp_path / name, text.replace("\n", "\r\n")) as doc:
        found = find(doc.buffer, Query(words), (0, 0), doc.syntax)
        assert (found and doc.buffer.between(*found).replace("\r", "")) == match
        doc.edit((0, 0), doc.buffer.end, "Gone.")
        assert len(doc.search(words, deleted=True)) == (match is not None)


@pytest.mark.parametrize(
    ("syntax", "text", "words", "new", "expected"),
    [
        ("markdown", "the *old* mill", "old mill", "new barn", "the *new* barn"),
        ("markdown", "the *old* mill", "the old mill", "the very old mill", "the *very old* mill"),
        ("markdown", "the *old* mill.", "old mill", "barn", "the *barn*."),
        ("markdown", "the *old* mill", "the old", "a", "*a* mill"),
        ("markdown", "by the *old* mill", "the old mill", "it", "by it"),
        ("markdown", "the *old* mill", "old", "", "the  mill"),
        ("markdown", "the [old](a) mill", "the old mill", "it", "[it](a)"),
        ("markdown", "> he stood\n> by it", "stood by", "left", "> he left it"),
        (
            "markdown",
            "[mill](mill.md) <!-- mill --> `mill`",
            "mill",
            "barn",
            "[barn](mill.md) <!-- barn --> `barn`",
        ),
        ("markdown", "**a** b", "**", "_", "_a_ b"),
        ("markdown", "the old mill", "old", "*old*", "the *old* mill"),
        ("markdown", '“a” "b"', "“", "«", '«a” "b"'),
        ("latex", "\\section{A section}", "section", "part", "\\section{A part}"),
        ("latex", "the \\emph{old} mill", "old mill", "barn", "the \\emph{barn}"),
        ("latex", "the \\emph{old mill}", "the old", "a", "\\emph{a mill}"),
        ("latex", "a \\emph{b}", "\\emph", "\\textit", "a \\textit{b}"),
        ("latex", "old % check\nmill", "old mill", "new barn", "new % check\nbarn"),
        ("markdown", "<b>old</b> mill", "old mill", "barn", "<b>barn</b>"),
        ("markdown", "old <i>mill</i>", "old mill", "barn", "<i>barn</i>"),
        ("latex", "old\\ mill, old~mill", "old mill", "barn", "barn, barn"),
    ],
)
def test_replacing_keeps_markup_whole(syntax, text, words, new, expected):
    assert replaced(text, Query(words), new, syntax=syntax) == expected


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("markdown", "# old\nmill"),
        ("markdown", "- old\n- mill"),
        ("markdown", "| old | mill |\n|---|---|"),
        ("markdown", "old  \nmill"),
        ("markdown", "```\nold\nmill\n```"),
        ("markdown", "<b>old</b> <i>mill</i>"),
        ("latex", "\\section{old}\nmill"),
        ("latex", "old & mill"),
        ("latex", "old\\\\ mill"),
        ("latex", "old\\footnote{mill race}"),
        ("org", "* old\nmill"),
    ],
)
def test_words_that_markup_parts_are_replaced_one_for_one_or_not_at_all(syntax, text):
    assert replaced(text, Query("old mill"), "barn", syntax=syntax) == text
    expected = text.replace("old", "new").replace("mill", "barn")
    assert replaced(text, Query("old mill"), "new barn", syntax=syntax) == expected


@pytest.mark.parametrize(
    ("syntax", "kept"),
    [
        ("markdown", "[mill], [mill][], [[mill]], [[mill|it]], @mill\n\n[mill]: to.md"),
        ("markdown", "+------+\n| mill |\n+------+"),
        ("rst", "mill_, `old mill`_, |mill|, :ref:`mill`"),
        ("rst", "The mill\n========"),
        ("rst", "====  =\nmill  a\n====  ="),
        ("org", "[[mill]]"),
        ("asciidoc", "<<mill>> {mill}"),
    ],
)
def test_replacing_leaves_the_names_of_references_and_what_is_lined_up(syntax, kept):
    assert replaced(f"{kept}\n\nA mill", Query("mill"), "granary", syntax=syntax) == f"{kept}\n\nA granary"


def test_a_match_that_begins_in_a_comment_pulls_no_prose_into_it():
    assert replaced(text := "So % the old\nmill stood", Query("old mill"), "barn", syntax="latex") == text


@pytest.mark.parametrize(
    ("syntax", "marks"),
    [("markdown", ["*{}*", "**{}**", "[{}](to.md)", "`{}`"]), ("latex", ["\\emph{{{}}}", "\\textbf{{{}}}"])],
)
def test_a_replaced_text_reads_as_asked_or_is_left_alone(syntax, marks):
    rng, replaced_count = random.Random(syntax), 0
    for _ in range(300):
        words = [f"w{index}x" for index in range(8)]
        groups = (" ".join(words[at : at + 2]) for at in range(0, 8, 2))
        text = " ".join(rng.choice([*marks, "{}", "{}"]).format(group) for group in groups)
        old = " ".join(words[(start := rng.randrange(7)) : start + rng.randint(1, 4)])
        new = " ".join(rng.choices(["sea", "tide"], k=rng.randrange(5)))
        after = replaced(text, Query(old), new, syntax=syntax)
        replaced_count += after != text
        assert after == text or read(after, syntax).split() == " ".join(words).replace(old, new).split(), text
        assert after.count("{") == after.count("}") and after.count("to.md") == text.count("to.md")
    assert replaced_count > 220
