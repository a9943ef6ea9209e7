"""The sieve may pass too much, but never holds back a text that has the phrase."""

import json
import random
import re
from unicodedata import normalize

import pytest

from editor.find import sieve
from editor.find.phrase import Phrase
from editor.find.sieve import Sieve
from editor.markup.registry import named

FORMATS = "markdown latex typst fountain rst asciidoc org plain unknown".split()  # noqa: SIM905
WORDS = "mill kiss test x9 café naïve éclair привет йод λόγος 東京 がっこう 한국 किताब straße donʼt".split()  # noqa: SIM905
PAIRS = [
    *((sign, sign) for sign in ("*", "**", "_", "`", "``", "~~", "/", "=", "+", "#", "|", "'", '"', "")),
    *(("[", close) for close in ("](a.md)", '](a "b c")', "]")),
    *((opener, "}") for opener in ("\\emph{", "{", "\\textbf{", "\\index{a b}{", "\\'{")),
    *((opener, "]") for opener in ("link:a[", "#emph[", "kbd:[", "https://a.b[")),
    ("<b>", "</b>"),
    ('<a href="x">', "</a>"),
    ("`", " <url>`_"),
    ("[[a][", "]]"),
    (":ref:`", "`"),
]
BETWEEN = [
    "\xad",
    "\\-",
    "-?",
    "\\ ",
    "{}",
    "[^1]",
    "(((a)))",
    "\n",
    "\r\n",
    "\n> ",
    " ",
    ", ",
    "\x01",
    "\x0c",
]
ODD_CASES = {"k": "\u212a", "s": "ſ", "i": "İ", "σ": "ς", "в": "\u1c80"}


def disguised(words, rng):
    letters = list(words)
    for _ in range(rng.randint(0, 3)):
        at, way = rng.randrange(len(letters)), rng.randrange(7)
        letter = letters[at]
        if way <= 1:
            opener, closer = rng.choice(PAIRS)
            letters[at] = opener + letter
            letters[rng.randrange(at, len(letters))] += closer
        elif way == 2:
            letters[at] += rng.choice(BETWEEN)
        elif way == 3 and len(letter) == 1:
            letters[at] = rng.choice([f"&#{ord(letter)};", f"\\u{{{ord(letter):x}}}"])
        elif way == 4:
            letters[at] = normalize("NFD", letter).replace("e\u0301", rng.choice(["e\u0301", "\\'e"]))
        else:
            letters[at] = rng.choice([letter.upper(), ODD_CASES.get(letter, letter)])
    return (
        rng.choice(["", "", "A ", '"', words[0] + " "]) + "".join(letters) + rng.choice(["", ".\n\n", " b"])
    )


@pytest.mark.parametrize("name", FORMATS)
def test_whatever_has_the_phrase_passes(name):
    rng, markup, match_count = random.Random(name), named(name), 0
    for words in *WORDS, "old mill", "мой дом", "so...", '"', "a":
        phrase = Phrase(words, markup)
        texts = [disguised(words, rng) for _ in range(60)]
        matching = {index for index, text in enumerate(texts) if phrase.is_in(text)}
        lines = "\n".join(json.dumps([1, text, True], ensure_ascii=False) for text in texts).encode()
        assert [texts[index] for index in matching - Sieve(phrase).lines_passed(lines)] == []
        match_count += len(matching)
    assert match_count > 400


@pytest.mark.parametrize("words", ["ambergris", "прибой", "東北", "écluse"])
def test_other_prose_is_held_back(words):
    prose = 'An *amber* light, "she said".\r\nПривет, при этом — п.\n\n東京、東。 Cela a été clair.'
    assert not Sieve(Phrase(words, named("markdown"))).passes(prose)
    assert Sieve(Phrase(words, named("markdown"))).passes(f"{prose} {words.upper()}")


def test_every_case_that_the_phrase_takes_for_a_letter_is_known():
    cased = "".join(each for each in map(chr, range(0x1F000)) if each.lower() != each.upper())
    assert {*re.findall("[a-z]", cased, re.IGNORECASE)} - {*map(chr, range(128))} == {*sieve._ODD_CASES}
    for letter in filter(str.isalnum, cased[::7]):
        assert sieve._cases(letter) >= {*re.findall(letter, cased, re.IGNORECASE)}
