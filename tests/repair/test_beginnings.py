import random

import pytest

from editor import Document
from tests.document.helpers import opened
from tests.repair.helpers import texts_of

SECRET = "hunter-4471"


def type_keys(doc, line, column, keys):
    """A version a key; "<" is backspace."""
    for key in keys:
        _, column = doc.edit((line, column - (key == "<")), (line, column), key.strip("<"))
        doc.commit()


@pytest.mark.parametrize(
    ("before", "after"), [("", ""), ("The hunter said ", ""), ("Say ", " to the hunter."), ("h", "hunt")]
)
@pytest.mark.parametrize("keys", [SECRET, "huntre<<er-4471", SECRET + "<" * len(SECRET), SECRET + "<<<<4471"])
def test_a_typed_string_goes_with_its_beginnings_and_the_same_letters_elsewhere_stay(
    tmp_path, before, after, keys
):
    text = f"A hunt.\n\n{before}{after}\n\nhunter-44\n"
    with opened(tmp_path / "a.md", text) as doc:
        type_keys(doc, 2, len(before), keys)
        doc.save()
    Document.forget(tmp_path / "a.md", SECRET)
    assert Document.check(tmp_path / "a.md").is_sound
    assert set(texts_of(tmp_path / "a.md").values()) == {text}


@pytest.mark.parametrize("is_undone", [False, True])
def test_a_false_start_goes_but_words_that_only_begin_alike_stay(tmp_path, is_undone):
    with opened(tmp_path / "a.md", "Key: \n\nThe \n") as doc:
        type_keys(doc, 2, 4, "hunter slept" + "<" * 12)
        type_keys(doc, 0, 5, SECRET[:-1] + "<" * 10 * (not is_undone))
        for _ in range(10 * is_undone):
            doc.undo()
    Document.forget(tmp_path / "a.md", SECRET)
    assert Document.check(tmp_path / "a.md").is_sound
    assert set(texts_of(tmp_path / "a.md").values()) == {
        f"Key: \n\nThe {'hunter slept'[:length]}\n" for length in range(13)
    }


@pytest.mark.parametrize(
    ("typed", "column", "mend"), [("Hunter-4471", 1, "<h"), ("unter-4471", 0, "h"), ("huntr-4471", 4, "e")]
)
def test_a_string_that_was_mistyped_near_its_start_goes_too(tmp_path, typed, column, mend):
    with opened(tmp_path / "a.md", "Key: \n") as doc:
        type_keys(doc, 0, 5, typed)
        type_keys(doc, 0, 5 + column, mend)
    Document.forget(tmp_path / "a.md", SECRET)
    assert max(map(len, texts_of(tmp_path / "a.md").values())) <= len("Key: Hunt\n")


def test_a_beginning_that_is_text_in_its_own_right_stays(tmp_path):
    with opened(tmp_path / "a.md", "The old mill\n") as doc:
        type_keys(doc, 0, 0, "At ")
        type_keys(doc, 0, 15, " key" + "<" * 4)
        doc.save()
    Document.forget(tmp_path / "a.md", "old mill key")
    assert {text.partition("The")[2] for text in texts_of(tmp_path / "a.md").values()} == {
        " old mill\n",
        " \n",
    }
    assert (tmp_path / "a.md").read_text() == "At The old mill\n"


@pytest.mark.parametrize("seed", range(6))
def test_typing_in_bursts_among_other_words_leaves_just_those(tmp_path, seed):
    rng, line = random.Random(seed), f"one two {SECRET} three {SECRET}"
    expected = set()
    with opened(tmp_path / "a.md", "Title\n\n") as doc:
        typed = 0
        while typed < len(line):
            burst = line[typed : typed + rng.randint(1, 6)]
            doc.edit((2, typed), (2, typed), burst)
            doc.commit()
            typed += len(burst)
            expected.add(
                "".join(
                    each
                    for each, mask in zip(line[:typed], line.replace(SECRET, "#" * 11), strict=False)
                    if mask != "#"
                )
            )
    Document.forget(tmp_path / "a.md", SECRET)
    assert {text.removeprefix("Title\n\n") for text in texts_of(tmp_path / "a.md").values()} == {
        "",
        *expected,
    }


def test_other_histories_are_found_by_their_text_and_names_but_not_by_their_records(tmp_path):
    with opened(tmp_path / "past.md", "Hello.\n") as doc:
        doc.edit((0, 0), (0, 0), 'a "clé"\nb')
        doc.commit()
        doc.undo()
    with opened(tmp_path / "named.md", "First.\n\nSecond.\n") as doc:
        doc.name("sesame")
    holding = {'"clé"\r\nb': ["past"], "sesame": ["named"], "First.\n\nSec": ["named"], "edit": []}
    assert {
        text: [each.path.stem for each in Document.histories(holding=text)] for text in holding
    } == holding
