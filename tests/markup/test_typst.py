import pytest

from tests.markup.helpers import count, kinds, outline, read, rewrapped, titles


def typ(text):
    return text.replace("⏎", "\n")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("= A <a>⏎text⏎  == *B* // note⏎=no", ["A", "*B*"]),
        ("```⏎= no⏎⏎= no⏎```⏎/* a /* b */⏎⏎= no⏎*/⏎$ a⏎= b $⏎= A", ["A"]),
        ('https://a.b/*⏎`/*` \\$ #f("/*[") // ```⏎= A', ["A"]),
        ("#let f(x) = [⏎= no⏎]⏎#block[⏎= A⏎]⏎#align(center)[= B [1]]", ["A", "B [1]"]),
        ('#heading[A]⏎#heading(⏎level: 2,⏎)[B]⏎#heading("C")⏎`#heading[no]`', ["A", "B", "C"]),
        ("#show heading: it => [#heading[no]]⏎#set heading(numbering: none)", []),
    ],
)
def test_headings(text, expected):
    assert titles(typ(text), "typst") == expected


@pytest.mark.parametrize("unclosed", ["#f(", "#f[", '#f("', "$x", "`x", "#{", "#let f(x) = ("])
def test_what_is_left_open_hides_no_section(unclosed):
    assert outline(typ(f"== A⏎{unclosed}⏎⏎= B"), "typst") == [("A", 2, 0, 3), ("B", 1, 3, 4)]


@pytest.mark.parametrize(
    "text",
    [
        "// a note⏎It rose.",
        "It rose // check⏎and fell.",
        "= Tides⏎It rose \\⏎and fell.",
        "- one⏎two⏎+ three⏎4. four⏎/ Five: six",
        "So #let a = 1⏎holds.⏎#if a [b]⏎else",
        '#set text(⏎  font: "a  b",⏎  size: 1pt⏎)⏎#{⏎  a⏎  b⏎}',
        "So⏎$ a = b $⏎and⏎$⏎a⏎b⏎$⏎hold.⏎#pagebreak()⏎More.",
        "#table(⏎  [a], [b],⏎  [c], [d],⏎)",
        "#box[- a⏎b]",
        "`a⏎b`",
        "= _a⏎b_⏎c",
        "/ Term: - " + "c " * 40,
        "- _a⏎b_ " + "c " * 40,
        "雨停了⏎" + "她推开窗" * 20,
    ],
)
def test_left_alone(text):
    assert rewrapped(typ(text), "typst") == typ(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("It⏎*rose and⏎fell*⏎@tide⏎$x$⏎twice.", "It *rose and fell*⏎@tide $x$ twice."),
        ("- One two three four five⏎  + six⏎    seven", "- One two three four⏎  five⏎  + six seven"),
        ("/ The high spring tide: rises", "/ The high spring tide:⏎  rises"),
        ("So.#footnote[One⏎two three.]", "So.#footnote[One two⏎three.]"),
        ("So.⏎#proof[One two three four.]", "So.⏎#proof[One two three⏎four.]"),
        ("#quote[⏎  One⏎  two.⏎]", "#quote[⏎  One two.⏎]"),
        ("#show: a.with(⏎  abstract: [A⏎  b],⏎)", "#show: a.with(⏎  abstract: [A b],⏎)"),
        ("One two three fourth - five", "One two three⏎fourth - five"),
        ("One two three fourth 1998. Five", "One two three⏎fourth 1998. Five"),
        ('One two three #raw("a b c") d', 'One two three⏎#raw("a b c") d'),
    ],
)
def test_refilled(text, expected):
    assert rewrapped(typ(text), "typst", 20) == typ(expected)


def test_reading():
    text = "The _old_ #strong[m]ill---M.~Roux's snake_case \\#1 @a $x$ `b`<c>#footnote[Gone]"
    assert read(text, "typst") == "The old mill—M. Roux's snake_case #1 b Gone"


@pytest.mark.parametrize(
    "text",
    [
        '#set page(paper: "a4")⏎#let f(x) = [a b]⏎// a note⏎= Rain⏎+ fell /* or not */',
        '#figure(⏎  image("a b.png"),⏎  caption: [Rain⏎  fell], kind: "a b",⏎) <a>',
    ],
)
def test_only_words_count(text):
    assert count(typ(text), "typst") == 2


def test_kinds():
    text = typ("= A⏎// b⏎Text⏎```py⏎// c⏎```")
    assert kinds(text, "typst") == ["heading", "comment", "prose", "syntax", "verbatim", "syntax"]


def test_code_in_a_tables_cells_is_counted():
    assert count("#table(\n  [`ebb` tide], [`flow`],\n  [`neap`], [`spring`],\n)", "typst") == 5


def test_a_shorter_fence_inside_a_longer_one_is_code():
    assert count("````md\n```yaml and more\n```\n````", "typst") == 3


def test_a_string_is_read_beside_its_settings():
    assert read('Use #raw(lang: "c", "int a") or #text("b", size: 2pt).', "typst") == "Use int a or b."
