import pytest

from tests.cli.helpers import refused, run

BASE = "The café opened at nine.\n\nNobody came — not even the baker’s boy.\n"


@pytest.fixture
def sides(tmp_path):
    def write(ours, theirs, codecs=("utf-8",) * 3, base=BASE):
        paths = [tmp_path / name for name in ("ours", "base", "theirs")]
        for path, text, codec in zip(paths, (ours, base, theirs), codecs, strict=True):
            path.write_bytes(text.encode(codec))
        return paths

    return write


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "mac-roman"])
def test_a_clean_merge_keeps_the_encoding(sides, codec, plait_home):
    paths = sides(BASE.replace("nine", "ten"), BASE.replace("The café", "Our café"), [codec] * 3)
    merged, ours = BASE.replace("nine", "ten").replace("The", "Our").encode(codec), paths[0].read_bytes()
    assert run("merge-file", "-p", *paths) == (0, merged, "")
    assert paths[0].read_bytes() == ours
    assert run("merge-file", *paths) == (0, b"", "")
    assert paths[0].read_bytes() == merged and not plait_home.exists()


@pytest.mark.parametrize("codecs", [("cp1252", "cp1252", "utf-8"), ("utf-8", "cp1252", "cp1252")])
def test_the_side_that_converted_the_file_has_its_way(sides, codecs):
    paths = sides(BASE.replace("nine", "ten"), BASE.replace("Nobody", "No one"), codecs)
    assert run("merge-file", "-p", *paths).out == BASE.replace("nine", "ten").replace("Nobody", "No one")


def test_conflicts_get_markers_and_exit_one(sides):
    paths = sides("At ten.\n", "At noon.\n", base="At nine.\n")
    assert "1 conflict" in run("merge-file", "-p", *paths).error
    assert run("merge-file", "-q", "--marker-size=3", "-L", "me", "-L", "old", "-L", "you", *paths) == (
        1,
        b"",
        "",
    )
    assert paths[0].read_text() == "<<< me\nAt ten.\n===\nAt noon.\n>>> you\n"


def test_what_cannot_be_merged_is_named_and_ours_stays(sides):
    ours, base, theirs = sides("At ten.\n", "At noon.\n")
    assert "absent" in refused("merge-file", ours, base.with_name("absent"), theirs)
    theirs.write_bytes(bytes(range(256)) * 8)
    assert "theirs" in refused("merge-file", ours, base, theirs)
    assert ours.read_text() == "At ten.\n"


@pytest.mark.parametrize(
    ("flag", "middle"),
    [("--ours", "At ten.\n"), ("--theirs", "At noon.\n"), ("--union", "At ten.\nAt noon.\n")],
)
def test_conflicts_can_be_settled_for_a_side_while_the_rest_is_merged(sides, flag, middle):
    base = "We met.\nAt nine.\nIt rained hard."
    paths = sides(base.replace("nine", "ten"), base.replace("nine", "noon").replace("met", "ate"), base=base)
    assert run("merge-file", "-p", flag, *paths) == (0, f"We ate.\n{middle}It rained hard.".encode(), "")


def test_a_union_keeps_new_paragraphs_apart(sides):
    paths = sides(BASE + "\nWe left.\n", BASE + "\nSnow fell all day.\n")
    assert run("merge-file", "-p", "--union", *paths).out == BASE + "\nWe left.\n\nSnow fell all day.\n"


def test_diff3_shows_the_base(sides):
    paths = sides(
        *(f"We met.\r\nAt {hour}.\r\n\r\nEnd.\r\n" for hour in ("ten", "noon")),
        base="We met.\r\nAt nine.\r\n\r\nEnd.\r\n",
    )
    result = run("merge-file", "-p", "--diff3", "-L", "me", "-L", "old", "-L", "you", *paths)
    marked = "<<<<<<< me\nAt ten.\n||||||| old\nAt nine.\n=======\nAt noon.\n>>>>>>> you\n"
    assert (result.status, result.out) == (1, f"We met.\n{marked}\nEnd.\n".replace("\n", "\r\n"))


def test_diff3_makes_no_conflict_larger(sides):
    lines = [f"Line {number} stands here.\n" for number in range(300)]
    base = "".join(lines)
    ours = base.replace("Line 150 stands", "Line 150 sits").replace("Line 0 ", "Row 0 ")
    theirs = base.replace("Line 150 stands", "Line 150 lies").replace("Line 299 ", "Row 299 ")
    out = run("merge-file", "-p", "--diff3", *sides(ours, theirs, base=base)).out.splitlines()
    assert len(out) == 306 and out[151:156:2] == [
        f"Line 150 {verb} here." for verb in ("sits", "stands", "lies")
    ]


@pytest.mark.parametrize(
    ("suffix", "options", "line_count"),
    [
        ("", (), 1),
        ("", ("-L", "v1.2"), 1),
        ("", ("--path", "notes/a.md"), 2),
        ("", ("-L", "main:a.md"), 2),
        (".md", (), 2),
        (".md", ("--path", "a.tex"), 1),
    ],
)
def test_the_format_comes_from_any_name_and_is_not_guessed(sides, suffix, options, line_count):
    """Unless it is surely not LaTeX, a line must not be broken after a per cent sign."""
    base = "It rose by ten and then it fell again.\n"
    paths = sides(base.replace("ten", "10 %"), base.replace("then ", "then\n"), base=base)
    paths = [path.rename(path.with_suffix(suffix)) for path in paths]
    assert run("merge-file", "-p", *options, *paths).out.count("\n") == line_count
