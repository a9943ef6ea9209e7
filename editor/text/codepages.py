"""Guess the legacy code page of a text that is not Unicode.

Code pages for Latin script differ in a few letters, too few for general statistics, so each reading is
marked here for what no writer would type. Only when none reads well is charset-normalizer asked.
"""

import re
from collections.abc import Iterator

_SAMPLE_BYTES = 64 * 1024
_MAX_WORDS = 400

# Each code page with its handicap in faults: a rarer one must read clearly better to win.
_LATIN_CODECS = {
    "cp1252": 0,
    "mac-roman": 2,
    "cp1250": 2,
    "iso8859-2": 3,
    "cp1254": 3,
    "cp1257": 4,
    "iso8859-15": 3,
    "cp850": 4,
    "cp437": 5,
    "mac-latin2": 6,
    # English written on an East Asian system, which has its own codes for quotes and dashes.
    "gb18030": 4,
    "cp932": 4,
    "cp949": 5,
    "cp950": 5,
}
_OTHER_CODECS = (
    "cp1251",
    "koi8-r",
    "koi8-u",
    "cp866",
    "iso8859-5",
    "mac-cyrillic",
    "cp1253",
    "iso8859-7",
    "cp1255",
    "cp1256",
    "cp874",
    "cp932",
    "euc_jp",
    "gb18030",
    "cp950",
    "cp949",
)
_ALPHABETS = {
    "Catalan": "àçèéíïòóúü",
    "Croatian": "čćđšž",
    "Czech": "áčďéěíňóřšťúůýž",
    "Danish": "åæéø",
    "Dutch": "áèéëíïóöü",
    "Estonian": "äõöšüž",
    "French": "àâæçèéêëîïôœùûü",
    "German": "äéößü",
    "Hungarian": "áéíóöőúüű",
    "Icelandic": "áæðéíóöúýþ",
    "Italian": "àèéìòù",
    "Latvian": "āčēģīķļņšūž",
    "Lithuanian": "ąčęėįšūųž",
    "Polish": "ąćęłńóśźż",
    "Portuguese": "àáâãçéêíóôõú",
    "Romanian": "ăâîşţ",
    "Slovak": "áäčďéíĺľňóôŕšťúýž",
    "Spanish": "áéíñóúü",
    "Swedish": "åäéö",
    "Turkish": "âçğıİîöşü",
}
_LETTERS = frozenset("".join(_ALPHABETS.values()) + "ÿ")
_INSIDE_WORDS = "’‘–—―…·´\xa0\xad"
_OPENERS = "„‚¿¡£€¥§©"
_CLOSERS = "”°®™ºª²³½¼¾†‰€"
_ELSEWHERE = "“«»•×÷±µ¢¶"
_FAULT = 3


def likely_code_pages(sample: bytes) -> Iterator[str]:
    """Code pages for `sample`, best first. There is always one that can hold any bytes."""
    sample = sample[:_SAMPLE_BYTES]
    all_words = sample.split()
    words = list(dict.fromkeys(word[:200] for word in all_words if not word.isascii()))[:_MAX_WORDS]
    # Accents this rare belong to names and loan words, which may come from many languages.
    one_language = sum(not word.isascii() for word in all_words) * 20 > len(all_words)
    faults = {
        codec: _count_faults(b" ".join(words).decode(codec, "replace"), one_language)
        for codec in _LATIN_CODECS
    }
    best = min(faults, key=lambda codec: faults[codec] + _LATIN_CODECS[codec])
    if faults[best] > 2 * _FAULT + len(words) // 2:
        yield from _ask_normalizer(sample)
    yield best
    yield "cp1252"


def _count_faults(text: str, one_language: bool) -> int:
    """How unlike Latin-script prose `text` is: 0 for nothing odd, `_FAULT` for each glaring character."""
    text = f"  {text}  "
    faults = 0
    letters = []
    for match in re.finditer("[^\x00-\x7f]", text):
        before, character, after = text[match.start() - 1], match[0], text[match.end()]
        lower = character if character in _LETTERS else character.lower()
        if lower in _LETTERS:
            letters.append(lower)
            faults += _letter_faults(text[match.start() - 2 : match.end() + 2])
        elif not _is_usual_mark(before, character, after):
            faults += _FAULT
    if one_language:
        faults += min(sum(letter not in alphabet for letter in letters) for alphabet in _ALPHABETS.values())
    return faults


def _letter_faults(around: str) -> int:
    """The faults of the accented letter in the middle of five characters."""
    _, before, letter, after, beyond = list(around)
    if letter.isupper() and (before.islower() or (after.isupper() and beyond.islower())):
        return _FAULT
    if letter.islower() and after.isupper() and letter != "ß":
        return _FAULT
    if before in ",.!?;" and not after.isalpha():
        return _FAULT
    return 2 if all(c.isalpha() and not c.isascii() for c in (before, after)) else 0


def _is_usual_mark(before: str, mark: str, after: str) -> bool:
    return (
        mark in _INSIDE_WORDS
        or (mark in _OPENERS and not before.isalpha())
        or (mark in _CLOSERS and not after.islower())
        or (mark in _ELSEWHERE and not (before.isalpha() and after.isalpha()))
    )


def _ask_normalizer(sample: bytes) -> Iterator[str]:
    import codecs

    from charset_normalizer import from_bytes

    for match in from_bytes(sample, cp_isolation=list(_OTHER_CODECS), preemptive_behaviour=False):
        yield codecs.lookup(match.encoding).name
