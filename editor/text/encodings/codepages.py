"""Guess the legacy code page of a text that is not Unicode.

The code pages of one alphabet differ in too little for general statistics, so their readings are marked
here: Latin ones by what no writer would type, others by their common letters. charset-normalizer decides
the rest.
"""

import re
from codecs import lookup
from collections.abc import Iterator

from editor.text.encodings.east_asian import east_asian_codecs

_SAMPLE_BYTES = 64 * 1024
_MAX_WORDS = 400
_EXCERPT_BYTES = 4096

# Each code page with its handicap in faults: a rarer one must read clearly better to win.
_LATIN_CODECS = {
    "cp1252": 0,
    "mac-roman": 2,
    "cp1250": 2,
    "iso8859-2": 2,
    "cp1254": 3,
    "cp1257": 4,
    "iso8859-15": 3,
    "cp850": 4,
    "cp437": 5,
    "mac-latin2": 6,
    # English written on an East Asian system, which has its own codes for quotes and dashes.
    "gb18030": 2,
    "cp932": 2,
    "cp949": 3,
    "cp950": 3,
}
# The letters that make up about three quarters of any text in a script, and the script's code pages.
_COMMON_LETTERS = {
    "авеиіклмнопрстъя": ("cp1251", "koi8-r", "koi8-u", "cp866", "iso8859-5", "mac-cyrillic"),
    "αάεέηιίκμνοόπρςστυ": ("cp1253", "iso8859-7"),
    "אבהוילםמנעפרשת": ("cp1255",),
    "ابةترعدفلمنوي": ("cp1256",),
}
_MIN_COMMON_SHARE = 0.55
_OTHER_CODECS = ["cp932", "euc_jp", "gb18030", "cp950", "cp949", "cp874"]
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
_OPENERS = "„‚”¿¡£€¥§©"
_CLOSERS = "”®™ºª²³½¼¾†‰€"
_ELSEWHERE = "“«»•×÷±µ¢¶"
_FAULT = 3
# What a Western reading tends to make of other code pages' commonest letters.
_RARE_IN_WESTERN = r"[šžŠŽýŸ‡]|\Bþ|\bð|[a-z]{2}[–—][b-z]\b"


def likely_code_pages(sample: bytes) -> Iterator[str]:
    """Code pages for `sample`, best first. There is always one that can hold any bytes."""
    sample = sample[: sample.rfind(b"\n", _SAMPLE_BYTES // 2, _SAMPLE_BYTES) + 1 or _SAMPLE_BYTES]
    all_words = sample.split()
    words = list(dict.fromkeys(word[:200] for word in all_words if not word.isascii()))[:_MAX_WORDS]
    excerpt = b" ".join(words)[:_EXCERPT_BYTES]
    # Accents any rarer than this belong to names and loan words, which may come from many languages.
    one_language = sum(not word.isascii() for word in all_words) * 20 > len(all_words)
    faults = {codec: _count_faults(excerpt, codec, one_language) for codec in _LATIN_CODECS}
    best = min(faults, key=lambda codec: faults[codec] + _LATIN_CODECS[codec])
    if _is_other_script(excerpt, faults[best]):
        yield from _alphabetic_codecs(excerpt)
        yield from east_asian_codecs(excerpt)
        yield from _ask_normalizer(sample)
    yield best
    yield "cp1252"


def _is_other_script(excerpt: bytes, latin_faults: int) -> bool:
    """Other scripts put bytes beyond ASCII side by side, and make a poor showing as Latin."""
    runs = re.findall(rb"[\x80-\xff]+", excerpt)
    byte_count = sum(map(len, runs))
    if latin_faults >= _FAULT and all(len(set(run)) > 2 and len(run) > 3 for run in runs):
        return True  # a foreign word or two, and not one lone accent
    return latin_faults >= max(2 * _FAULT, byte_count // 4) and any(len(run) > 2 for run in runs)


def _alphabetic_codecs(excerpt: bytes) -> list[str]:
    """The code pages for Cyrillic, Greek, Hebrew or Arabic in which `excerpt` has the usual letters."""
    shares = {}
    for letters, codecs in _COMMON_LETTERS.items():
        for codec in codecs:
            text = excerpt.decode(codec, "replace")
            beyond_ascii = re.findall("[^\x00-\x7f]", text)
            usual_count = sum(character in letters for character in beyond_ascii)
            capital_count = sum(word.istitle() and word[0].lower() in letters for word in text.split())
            odd_count = sum(not (c.isalpha() or c in _INSIDE_WORDS + "«»“”„№،؟") for c in beyond_ascii)
            shares[codec] = (usual_count + capital_count - odd_count) / len(beyond_ascii)
    likely = [codec for codec in shares if shares[codec] >= _MIN_COMMON_SHARE]
    return sorted(likely, key=lambda codec: -shares[codec])


def _count_faults(excerpt: bytes, codec: str, one_language: bool) -> int:
    """How unlike Latin-script prose this reading is, at `_FAULT` for each glaring character."""
    text = f"  {excerpt.decode(codec, 'replace')}  "
    faults = len(re.findall(_RARE_IN_WESTERN, text)) if codec in ("cp1252", "iso8859-15") else 0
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
    if mark == "°":
        return before in "nN" or not before.isalpha()
    return (
        mark in _INSIDE_WORDS
        or (mark in _OPENERS and not before.isalpha())
        or (mark in _CLOSERS and not after.islower())
        or (mark in _ELSEWHERE and not (before.isalpha() and after.isalpha()))
    )


def _ask_normalizer(sample: bytes) -> Iterator[str]:
    from charset_normalizer import from_bytes

    candidates = _OTHER_CODECS + [codec for codecs in _COMMON_LETTERS.values() for codec in codecs]
    for match in from_bytes(sample, threshold=0.5, cp_isolation=candidates, preemptive_behaviour=False):
        yield lookup(match.encoding).name
