"""The lines by which a plain text marks its chapters and parts, in the major languages."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple

Rank = Literal["part", "chapter", "matter"]

NUMBER = (
    r"(?:\d+(?:\.\d+)*|(?=[ivxlc])c{0,3}(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})(?<=[ivxlc])"
    r"|(?:one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|hundred"
    r"|(?:thir|four|for|fif|six|seven|eigh|nine|twen)(?:teen|ty)"
    r"|first|second|third|fifth|eighth|ninth|twelfth|last|(?:four|six|seven|ten|eleven|\w+teen|\w+tie)th))"
)
_WORDS: dict[Rank, str] = {
    "chapter": "chapter kapitel chapitre capítulo capitulo capitolo capítol capitolul hoofdstuk"
    " kapittel rozdział kapitola fejezet luku bölüm глава розділ κεφάλαιο chương"
    " bab अध्याय অধ্যায় الفصل فصل פרק บทที่",
    "part": "part book volume teil buch partie livre tome parte libro livro deel boek część księga часть"
    " книга том частина μέρος kısım भाग الجزء",
    "matter": "prologue prolog preface foreword introduction interlude conclusion epilogue epilog afterword"
    " postscript appendix acknowledgments acknowledgements vorwort nachwort einleitung anhang danksagung"
    " préface avant-propos épilogue postface annexe remerciements prólogo prefacio prefácio epílogo"
    " introducción introdução apéndice apêndice prologo prefazione epilogo introduzione appendice proloog"
    " epiloog voorwoord nawoord пролог предисловие введение эпилог послесловие заключение приложение",
}
_RANKS = {word: rank for rank, words in _WORDS.items() for word in words.split()}
_ENGLISH = "chapter", "part", "book", "volume"
_NUMERALS = "0-9０-９〇零一二三四五六七八九十百千两兩壹贰叁"
_EASTERN = (
    rf"(?:第 ?[{_NUMERALS}]+ ?(?:[章回話话]|(?P<part>[部卷巻篇編]))"
    r"|제 ?\d+ ?(?:[장화]|(?P<korean_part>[부권]))"
    r"|(?P<matter>(?:序章|序言|序|前言|楔子|引子|尾声|尾聲|后记|後記|終章|终章"
    r"|プロローグ|エピローグ|あとがき|まえがき|프롤로그|에필로그)(?=$|[\s:：])))(?P<rest>.*)"
)
_EASTERN_INITIALS = "第제序前楔引尾后後終终プエあま프에"
_MAX_LINE_CHARS = 200
_MAX_DIVISION_CHARS = 80
_MAX_EASTERN_CHARS = 40
_WRAPPED_LINE_CHARS = 55


class ChapterHeading(NamedTuple):
    title: str
    rank: Rank
    line_count: int


def chapter_at(
    lines: Sequence[str], index: int, follows_title: bool, has_chapter: bool
) -> ChapterHeading | None:
    """A line such as "CHAPTER IV. The Thaw", "Zweiter Teil" or "第一章", but not prose that mentions one."""
    text = lines[index].strip()
    if not text or len(text) > _MAX_LINE_CHARS:
        return None
    if text[0] in _EASTERN_INITIALS:
        return _eastern(text)
    words = text.lower().split(None, 2)
    word = words[0].rstrip(".:")
    above = "" if follows_title or not index else lines[index - 1].strip()
    rank = _RANKS.get(word)
    if rank is None:
        if above or len(words) < 2 or (word := words[1].rstrip(".:")) not in _RANKS:
            return None
        # The number may come first, as in "Erstes Kapitel" and "3. fejezet".
        is_heading = _RANKS[word] != "matter" and word not in _ENGLISH and re.match(_ordinal_first(), text)
        return ChapterHeading(text, _RANKS[word], 1) if is_heading and not text[0].islower() else None
    rest = text[len(word) :]
    below = [each.strip() for each in lines[index + 1 : index + 3]]
    is_long = len(text) >= _WRAPPED_LINE_CHARS and bool(below and below[0])
    if rank == "chapter":
        if not _is_chapter(text, word, rest, above, has_chapter):
            return None
    elif above or is_long or text[0].islower() or not _is_division(text, word, rest, rank):
        return None
    rank = "chapter" if word == "interlude" else rank
    return (
        ChapterHeading(f"{text} {below[0]}", rank, 2)
        if is_long and below[1:] == [""]
        else ChapterHeading(text, rank, 1)
    )


def _eastern(text: str) -> ChapterHeading | None:
    match = re.match(_EASTERN, text) if len(text) <= _MAX_EASTERN_CHARS else None
    if match is None:
        return None
    rest = match["rest"]
    # "第三章是最难写的。" is a sentence, and "第一部分" goes on with its word.
    if rest.endswith(("。", ".", "，", "、", "：")) or (
        rest[:1].isalpha() and re.search("[，。、 ]|^[的是中里はでのをに]", rest)
    ):
        return None
    return ChapterHeading(
        text,
        "matter" if match["matter"] else "part" if match["part"] or match["korean_part"] else "chapter",
        1,
    )


@cache
def _ordinal_first() -> re.Pattern[str]:
    ordinal = r"\d+\.|[ivxlc]+\.|\w+(?:te[sr]?|ste|de|i?ère|ième|nde?|m[ao]|r[ao]|nd[ao]|t[ao]|nc[iıuü])"
    ordinal += "|पहला|दूसरा|तीसरा|चौथा|छठा|\\S+व[ाँं]+|प्रथम"
    return re.compile(rf"(?:{ordinal}) [^\s.:]+(?:[.:]?$|[.:] | [—–-] )", re.IGNORECASE)


@cache
def _number(is_english: bool) -> re.Pattern[str]:
    """In other languages, a word or two that stand alone pass for a number."""
    spelt = "" if is_english else r"|[^\s.:]+(?: [^\s.:]+$|(?=[.:]?$|[.:] | [—–-] ))"
    return re.compile(rf"\s+(?:(?:the\s+)?{NUMBER}(?:[- ]{NUMBER})*\b{spelt})\s*", re.IGNORECASE)


def _is_chapter(text: str, word: str, rest: str, above: str, has_chapter: bool) -> bool:
    number = _number(word in _ENGLISH).match(rest)
    if number is None:
        return not above and (text.isupper() or text.istitle()) and rest[:1] in (" ", ":")
    rest = rest[number.end() :]
    if rest[:1].islower() or rest.startswith((",", ";", "'", "’", ")")) or (above and text[0].islower()):
        return False
    if not above:
        return True
    # With no blank line above, this may be a sentence that wrapped just before the word.
    is_wrapped = len(above) >= _WRAPPED_LINE_CHARS or not has_chapter
    return above[-1] in '.!?"”»' or (not is_wrapped and not rest.startswith("."))


def _is_division(text: str, word: str, rest: str, rank: Rank) -> bool:
    number = _number(word in _ENGLISH or rank == "matter").match(rest)
    if rank == "matter":
        number = number or re.match(r"\s+[A-Za-z]\b|", rest)
    if number is None or len(text) > _MAX_DIVISION_CHARS:
        return False
    match = re.fullmatch(r"[.:]?|\s*[.:—–-]+\s*(\w.*)", rest[number.end() :])
    if match is None or not match[1]:
        return match is not None
    return not match[1].endswith((".", ",", ";", "!", "?")) or match[1].istitle() or match[1].isupper()
