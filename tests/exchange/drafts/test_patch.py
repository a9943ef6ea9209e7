"""An editor's changes, given as the story that comes back, and the source that they must give."""

import cProfile
import random
import re

import pytest
from markdown_it import MarkdownIt

from editor.exchange.drafts.losses import losses_in
from editor.exchange.word.manuscript import Manuscript
from editor.exchange.word.patch import patched
from editor.exchange.word.reader import read_docx
from editor.exchange.word.redline import redline
from editor.exchange.word.story import Tracking, key_of, settled, with_notes
from editor.exchange.word.writer import docx_of
from editor.markup.registry import named

MARKDOWN, PLAIN = named("markdown"), named("plain")
TABLE = "| a | b |\n|---|--:|\n| one | two |\n| three | four |\n"


def through_docx(story, accepts=True):
    return settled(read_docx(docx_of(story, {}, {})).story, lambda _: accepts)


def edited(source, looks_like, markup=MARKDOWN):
    result = patched(Manuscript(source, markup), through_docx(Manuscript(looks_like, MARKDOWN).paragraphs))
    return result.manuscript.source, [loss.what for loss in losses_in(result)]


# The source; how the editor left it, in any Markdown that reads so; and the result, if it is not that.
CASES = [
    ("A __bold__ and\nwrapped line.\n", "A **bold** and wrapped row.", "A __bold__ and\nwrapped row.\n"),
    ("> One two\n> three four.\n", "> One two three five.", "> One two\n> three five.\n"),
    ("> One two. Three\n> four.\n", "> One two.\n>\n> Three four.", "> One two.\n>\n> Three\n> four.\n"),
    ("海很平静，\n我们出发了。\n", "海很平静，我们回家了。", "海很平静，\n我们回家了。\n"),
    ("海很平静\n我们出发\n天就亮了\n", "海很平静天就亮了", "海很平静\n天就亮了\n"),
    ("海很平静，\n我们出发了。\n", "海很平静，你们出发了。", "海很平静，\n你们出发了。\n"),
    ("海很平静。\n我们出发了。\n", "海很平静。\n\n我们出发了。\n", None),
    ("海很平静\n我们出发了\n", "海很平静Ann我们出发了\n", None),
    ("海很平静\n我们出发了\n", "# 海很平静我们出发了\n", None),
    ("海很平静\n我们出发了\n", "> 海很平静我们出发了", "> 海很平静\n> 我们出发了\n"),
    (
        "海は**静か\nだった**\nので出た。\n",
        "海は**静かだった**ので寝た。",
        "海は**静か\nだった**\nので寝た。\n",
    ),
    ("海很平静<!-- c -->\n我们出发\n", "海很平静我们回家", "海很平静<!-- c -->\n我们回家\n"),
    ("A _long way_ home.\n", "A *long*\n\n*way* home.", "A _long_\n\n_way_ home.\n"),
    ("One a.\n\n<!-- c -->\n\nTwo b.\n", "One a. Two b.", "One a. Two b.\n\n<!-- c -->\n"),
    ("Keep <!-- c --> this word.\n", "Keep this phrase.", "Keep <!-- c --> this phrase.\n"),
    ("Top.\n\nGone <!-- c --> now.\n\nEnd.\n", "Top.\n\nEnd.", "Top.\n\n<!-- c -->\n\nEnd.\n"),
    ("Cut<!-- c --> these words here.\n", "words here.", "words here.<!-- c -->\n"),
    ("<!-- c --> Gone now.\n\nEnd.\n", "End.", "<!-- c -->\n\nEnd.\n"),
    ("<!-- c\nd --> Gone now.\n\nEnd.\n", "End.", "<!-- c\nd -->\n\nEnd.\n"),
    ("One a b. Two:\n- c\n", "One a b.\n\nTwo:\n\n- c", "One a b.\n\nTwo:\n- c\n"),
    ("<!-- c --> One a. Two b.\n", "One a.\n\nTwo b.", "<!-- c --> One a.\n\nTwo b.\n"),
    ("- <!-- 1. c --> a\n", "- a\n- b", "- <!-- 1. c --> a\n- b\n"),
    ("```\n{{#include a.rs}}\nx\n```\n", "```\n[File]\ny\n```", "```\n{{#include a.rs}}\ny\n```\n"),
    ("A &amp; b\\* caf&eacute; x\n", "A & b\\* café y", "A &amp; b\\* caf&eacute; y\n"),
    ("Title\n=====\n\nText.\n", "# Heading\n\nText.", "Heading\n=====\n\nText.\n"),
    ("Title\n=====\n\nText.\n", "## Title\n\nText.", "## Title\n\nText.\n"),
    ("> ## In a quote\n", "### In a quote", "> ### In a quote\n"),
    ("One two\nthree.\n", "# One two three.", "# One two three.\n"),
    ("# Title {#id}\nText.\n", "# New title\n\nText.", "# New title {#id}\nText.\n"),
    ("# Title\nText.\n", "Title\n\nText.", "Title\n\nText.\n"),
    ("* a\n* b\n\nEnd.\n", "- a\n- new\n- b\n\nEnd.", "* a\n* new\n* b\n\nEnd.\n"),
    ("* a\n* b\n\nEnd.\n", "- a\n- b\n  - deep\n\nEnd.", "* a\n* b\n  - deep\n\nEnd.\n"),
    ("* a\n* b\n* c\n\nEnd.\n", "- a\n- c\n\nEnd.", "* a\n* c\n\nEnd.\n"),
    ("* a\n* b\n\nEnd.\n", "- a\n\nEnd.", "* a\n\nEnd.\n"),
    ("Top.\n\n* a\n* b\n", "Top.\n\n- b", "Top.\n\n* b\n"),
    ("`a b` and `c d`\n", "`a d`\n", None),
    ("1) a\n2) b\n", "1. a\n2. b\n3. c", "1) a\n2) b\n3) c\n"),
    ("- - a b\n  - c\n", "- - a d\n  - c\n", None),
    ("- [x] done\n", "- done\n- more", "- [x] done\n- [ ] more\n"),
    ("Plain words.\n", "Plain *words*, **all** ~~of~~ `them`.\n", None),
    ("A _b c d_ e\n", "A *b* c *d* e", "A _b_ c _d_ e\n"),
    ("| | |\n|-|-|\n|a|b|\n", "a|c\n-|-", "| | |\n|-|-|\n|a|c|\n"),
    ("# H\n\n<!-- c -->\n\nOld.\n", "# H\n\nNew.\n\nOld.", "# H\n\n<!-- c -->\n\nNew.\n\nOld.\n"),
    ("An _old_ word\n", "An *aged* word", "An _aged_ word\n"),
    ("An _old_ word\n", "An old word\n", None),
    ("Un _believ_ able\n", "Un*believ*able\n", None),
    ('say"it"now\n', 'say<em>"it"</em>now\n', None),
    ("Five stars.\n", "Five \\*stars\\*.\n", None),
    ("Five stars.\n", "5 * 3 = a_b.\n", None),
    ("Safe.\n", "Safe \\<script>x\\</script> \\<!-- y -->.\n", None),
    ("In year 1851. It sank.\n", "In year\n\n1851\\. It sank.\n", None),
    (
        "See [the site][s].\n\n[s]: http://a.b\n",
        "See [a page](http://a.b).",
        "See [a page][s].\n\n[s]: http://a.b\n",
    ),
    (
        "See [my site].\n\n[my site]: http://a.b\n",
        "See [my page](http://a.b).",
        "See [my page][my site].\n\n[my site]: http://a.b\n",
    ),
    ("See [this](../a.md 'A') now.\n", "See [that](../a.md) now.", "See [that](../a.md 'A') now.\n"),
    ("See [this](../a.md) now.\n", "See this today.", "See [this](../a.md) today.\n"),
    ("See this.\n", "See [this](http://a.b/c).\n", None),
    ("Press <kbd>Ctrl</kbd> now.\n", "Press Alt now.", "Press <kbd>Alt</kbd> now.\n"),
    ("<p>Some words here</p>\n", "Some *words* & more", "<p>Some <em>words</em> &amp; more</p>\n"),
    (
        "![Map](m.png) One two three four.\n",
        "One two three four. ![Map](x.png)",
        "One two three four. ![Map](m.png)\n",
    ),
    (
        "A[^n] b.\n\n[^n]: Old  _note_.\n",
        "A[^1] b.\n\n[^1]: New  *note*.",
        "A[^n] b.\n\n[^n]: New  _note_.\n",
    ),
    ("A[^n] b.\n\n[^n]: Note.\n", "A b.\n", None),
    ("A[^1] b.\n\n[^1]: Note.\n", "A[^1] b.[^2]\n\n[^1]: Note.\n\n[^2]: More.\n\n    Again.\n", None),
    ("A[^n] b c d.\n\n[^n]: Note.\n", "A b c d.[^n]\n\n[^n]: Note.\n", None),
    ("A[^a] b[^b].\n\n[^a]: First one.\n[^b]: Second two.\n", "A b[^b].\n\n[^b]: Second two.\n", None),
    *(
        (source, source.replace("old", "new"), None)
        for inner in (
            "```py\n    if x:\n      old\n    ```",
            "| a | b |\n    |---|---|\n    | old | d |",
            "- old one\n    - two",
            "> An old\n    > saying.",
        )
        for source in [f"A[^1] b.\n\n[^1]: Note.\n\n    {inner}\n"]
    ),
    ("End.\n\n\nGone now.\n\nNext.\n", "End.\n\nNext.", "End.\n\n\nNext.\n"),
    (
        "See [it][].\n\n[it]: http://a.b\n",
        "See [**it**](http://a.b).",
        "See [**it**][it].\n\n[it]: http://a.b\n",
    ),
    ("Ask <a@b.org> now.\n", "Ask *a@b.org* now.", "Ask *<a@b.org>* now.\n"),
    ("Ask <a@b.org> now.\n", "Ask the clerk now.\n", None),
    ("One.\n\n---\n\nTwo.\n", "One.\n\n\\* \\* \\* Later\n\nTwo.\n", None),
    ("A^[old note] b.\n", "A[^1] c.\n\n[^1]: new note", "A^[new note] c.\n"),
    (TABLE, TABLE.replace("two", "2 \\| 3"), None),
    (TABLE, TABLE.replace("two", ""), TABLE.replace("two ", "")),
    (TABLE, TABLE + "| five | six |\n", None),
    (TABLE, TABLE.replace("| one | two |\n", ""), None),
    (
        TABLE,
        "a|b|c\n-|-|-\none|two|x\nthree|four|y",
        "| a | b | c |\n| --- | --- | --- |\n| one | two | x |\n| three | four | y |\n",
    ),
    ("|a|**b**|\n|-|-|\n|c||\n", "a|**b**\n-|-\nc|d", "|a|**b**|\n|-|-|\n|c | d |\n"),
    ("Text.\n", "Text.\n\n| a | b |\n| --- | --- |\n| c | d |\n", None),
    ("~~~py\nx = 1\n\ny = 2\n~~~\n", "```\nx = *1*\nz\n\ny = 2\n```", "~~~py\nx = *1*\nz\n\ny = 2\n~~~\n"),
    ("- a\n\n  ```\n  x\n  ```\n", "- a\n\n```\nx\ny\n```", "- a\n\n  ```\n  x\n  y\n  ```\n"),
    (
        "One.\n\n___\n\nTwo.\n",
        "One.\n\n---\n\nTwo.\n\n---\n\nThree.",
        "One.\n\n___\n\nTwo.\n\n* * *\n\nThree.\n",
    ),
    ("---\na: b\n---\n\nOld.\n", "New first.\n\nOld.", "---\na: b\n---\n\nNew first.\n\nOld.\n"),
    ("---\na: b\n---\n\nOld.\n\nLast.", "Last.", "---\na: b\n---\n\nLast."),
    (
        "One\r\ntwo.\r\n\r\nEnd.",
        "One two.\n\nNew\\\nline.\n\nEnd.",
        "One\r\ntwo.\r\n\r\nNew\\\r\nline.\r\n\r\nEnd.",
    ),
    ("", "Words.\n", None),
    (
        "First _one_\nhere <!-- c --> now.\n\nSecond is longer.\n\nThird stays put.\n",
        "Second is longer.\n\nThird stays put.\n\nFirst *one* here today.",
        "Second is longer.\n\nThird stays put.\n\nFirst _one_\nhere <!-- c --> today.\n",
    ),
]


@pytest.mark.parametrize(("source", "looks_like", "result"), CASES)
def test_only_what_was_edited_changes(source, looks_like, result):
    assert edited(source, looks_like) == (looks_like if result is None else result, [])
    assert edited(source, source) == (source, [])


@pytest.mark.parametrize("markup", [MARKDOWN, PLAIN])
def test_wrapped_chinese_goes_without_spaces_and_korean_with_them(markup):
    chinese, korean = "海很平静" * 8, "바다는 잔잔했다" * 4
    sent = Manuscript(f"{chinese}\n{chinese}\nAnn\n\n{korean}\n{korean}\n", markup)
    assert [each.text for each in through_docx(sent.paragraphs)] == [
        f"{chinese * 2} Ann",
        f"{korean} {korean}",
    ]


def test_any_edit_of_wrapped_chinese_reads_back_as_it_was_made():
    for seed in range(60):
        chance = random.Random(seed)
        letters = [chr(0x4E00 + chance.randrange(300)) for _ in range(60)]
        source = "".join(each + "\n" * (at % 6 == 5) for at, each in enumerate(letters))
        for _ in range(3):
            at = chance.randrange(1, 30)
            letters[at : at + chance.choice([0, 1, 6, 7])] = chance.choice(
                ["", "雨", "x", "雨\n\n雪", "**风**雨"]
            )
        result, losses = edited(source, "".join(letters))
        assert not losses and "\n\n\n" not in result and result.count("\n") > 3, seed


def test_items_that_lose_their_parent_move_out_and_stay_a_list():
    sent = Manuscript("Top.\n\n* a\n    * b _c_\n      d\n        * e\n    * f\n* g\n", MARKDOWN)
    result = patched(sent, through_docx([each for each in sent.paragraphs if each.text != "a"]))
    assert result.manuscript.source == "Top.\n\n* b _c_\n  d\n  - e\n* f\n* g\n"
    assert losses_in(result) == [("the depth of a list's item", each) for each in ("b c d", "e", "f")]


def test_what_plain_text_cannot_hold_is_listed_and_its_words_are_kept():
    source, losses = edited(
        "One two.\n\nThree.\n\nFour.\n", "*One* **two**.\n\n## Three.\n\nFour.[^1]\n\n[^1]: Why?", PLAIN
    )
    assert source == "_One_ two.\n\nThree.\n\nFour. [Why?]\n"
    assert losses[:3] == ["bold", "the form of a heading", "the form of a footnote"]


def test_a_table_of_contents_is_no_run_of_chapters():
    titles = [f"Chapter {number}" for number in (1, 2, 3, 4, 1)]
    story = Manuscript("\n\n".join([*titles, "It began.\n"]), PLAIN).paragraphs
    assert [each.shape.kind for each in story] == [*["body"] * 4, "heading", "body"]


def test_a_picture_or_local_link_from_another_file_is_listed():
    assert edited("Text.\n", "Text. ![Map](m.png) [see](a.md)")[1] == [
        "the picture that this stands for",
        "a local link",
    ]


def random_blocks(chance, count):
    def words():
        forms = ["{}"] * 8 + ["*{}*", "**{} x**", "`{}`", "[{}](http://a.b/c)", "{},", "\\*{}", "_{} y_"]
        return " ".join(
            chance.choice(forms).format(f"w{chance.randrange(400)}") for _ in range(chance.randint(1, 9))
        )

    forms = [
        "{} {}",
        "{}\n{}",
        "## {} {}",
        "> {}\n> {}",
        "- {}\n- {}",
        "1. {}\n   {}",
        "|h|i|\n|-|-|\n|{}|{}|",
    ]
    return [chance.choice(forms).format(words(), words()) for _ in range(count)]


def random_edit(chance, blocks):
    blocks = list(blocks)
    for _ in range(chance.randint(1, 4)):
        at, action = chance.randrange(len(blocks)), chance.randrange(6)
        if action == 0:
            blocks.insert(at, *random_blocks(chance, 1))
        elif action == 1:
            blocks.insert(chance.randrange(len(blocks)), blocks.pop(at))
        elif action == 2:
            del blocks[at]
        elif action == 3 and blocks[at][0] == "w":
            blocks[at] = re.sub(r" (?=w)", "\n\n", blocks[at], count=1)
        elif action == 4 and at and blocks[at][0] == blocks[at - 1][0] == "w":
            blocks[at - 1 : at + 1] = [" ".join(blocks[at - 1 : at + 1])]
        else:
            blocks[at] = re.sub(r"w\d*[12]\b", "new", blocks[at])
    return blocks


def rendered(source):
    """By a reader that is not plait. Word cannot tell one list or quotation from two that are adjacent."""
    html = MarkdownIt().enable("table").render(source)
    html = re.sub(r"</?(p|ul|ol|blockquote|table|thead|tbody)\b[^>]*>|(?<=<t)[hd]|(?<=</t)[hd]", " ", html)
    return re.sub(r"</(\w+)><\1>", "", "".join(html.split()))


@pytest.mark.parametrize("seed", range(60))
def test_a_redline_settles_both_ways_and_patches_to_the_new_text(seed):
    chance = random.Random(seed)
    blocks = random_blocks(chance, 8)
    old, new = (
        Manuscript("\n\n".join(each) + "\n", MARKDOWN) for each in (blocks, random_edit(chance, blocks))
    )
    marked = redline(old.paragraphs, new.paragraphs, Tracking("Ann", "2025-03-01T09:30"))
    for accepts, wanted in (True, new), (False, old):
        assert list(map(key_of, with_notes(through_docx(marked, accepts)))) == list(
            map(key_of, wanted.paragraphs)
        )
    result = patched(old, through_docx(marked))
    assert (rendered(result.manuscript.source), result.misses) == (rendered(new.source), [])


@pytest.mark.parametrize("seed", range(10))
def test_any_jumble_of_markup_comes_back_exact_and_takes_edits(seed):
    chance = random.Random(seed)
    signs = [
        *"*_`[]()<>!|\\#-^$ \t\x00\ufdd0é",
        "\n",
        "\n",
        "\n\n",
        "\r\n",
        " word ",
        "x",
        "> ",
        "- ",
        "[^1]",
        "[^1]: ",
    ]
    signs += ["<!--", "-->", "```", "|-|-|\n", "<b>", "</b>", "<br>", "](a)", "&amp;", "    ", "---", "^["]
    for markup in (MARKDOWN, PLAIN) * 15:
        one, other = (Manuscript("".join(chance.choices(signs, k=40)), markup) for _ in range(2))
        assert patched(one, through_docx(one.paragraphs)).manuscript.source == one.source
        result = patched(one, through_docx(other.paragraphs))
        words = "".join(each.text for each in with_notes(result.manuscript.paragraphs))
        assert losses_in(result) or words.count("word") >= "".join(
            each.text for each in other.paragraphs
        ).count("word")


@pytest.mark.parametrize("is_joined", [True, False])
def test_joining_or_parting_every_paragraph_takes_linear_work(is_joined):
    def calls(count):
        lines = [f"Line {number} has\n*word{number}* in it." for number in range(count)]
        apart, together = "\n\n".join(lines) + "\n", " ".join(lines) + "\n"
        old, new = (apart, together) if is_joined else (together, apart)
        sent, story = Manuscript(old, MARKDOWN), Manuscript(new, MARKDOWN).paragraphs
        with cProfile.Profile() as profile:
            assert patched(sent, story).manuscript.source == new
            redline(sent.paragraphs, story, Tracking("Ann", ""))
        return sum(each.callcount for each in profile.getstats())

    assert calls(160) < 5 * calls(40)
