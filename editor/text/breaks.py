"""Where a line may break: Chinese and Japanese put no spaces between words, and French some beside signs."""

import re
from functools import cache

# Each is the inside of a character class.
HAN = "\u3005-\u3007\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U000323af"
HIRAGANA = "\u3041-\u3096\u309d-\u309f"
KATAKANA = "\u30a1-\u30fa\u30fc-\u30ff\u31f0-\u31ff\uff66-\uff9d"
UNSPACED_LETTERS = HAN + HIRAGANA + KATAKANA
UNSPACED_SIGNS = "\u3001-\u3004\u3008-\u3020\u30fb\uff01-\uff0f\uff1a-\uff20\uff3b-\uff40\uff5b-\uff65"

# These are written in Western text too, so they say nothing of the script.
_SHARED_SIGNS = "“”‘’…—·"
_NEVER_LAST = "「『（【〈《〔〖［｛“‘"
_NEVER_FIRST = (
    "、。，．！？：；」』）】〉》〕〗］｝”’…—·・ー々ゝゞヽヾぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮヵヶ"
)
_CONTEXT_CHARS = 4
_CLINGING = re.compile(r"(?<=(?<![^\s(])[«‹] )|(?<=\S )[»›;:!?]+[.,)]*(?!\S)")


@cache
def _unspaced() -> re.Pattern[str]:
    return re.compile(f"[{UNSPACED_LETTERS}{UNSPACED_SIGNS}]")


def meet_unspaced(before: str, after: str) -> bool:
    """Whether the two join with no space, being Chinese or Japanese on both sides."""
    before, after = before[-_CONTEXT_CHARS:], after[:_CONTEXT_CHARS]
    if before[-1:].isascii() or after[:1].isascii():
        return False
    left = _unspaced().match(before.rstrip(_SHARED_SIGNS + "\u3099\u309a")[-1:])
    right = _unspaced().match(after.lstrip(_SHARED_SIGNS)[:1])
    return bool(
        (left or right) and (left or before[-1] in _SHARED_SIGNS) and (right or after[0] in _SHARED_SIGNS)
    )


def may_break_unspaced(text: str, offset: int) -> bool:
    """Whether a line may end at an offset between two such characters."""
    return (
        meet_unspaced(text[max(0, offset - _CONTEXT_CHARS) : offset], text[offset : offset + _CONTEXT_CHARS])
        and text[offset - 1] not in _NEVER_LAST
        and text[offset] not in _NEVER_FIRST
    )


def clings(text: str, offset: int) -> bool:
    """Whether the space before an offset only sets off a sign, as in French, and must not end a line."""
    return _CLINGING.match(text, offset) is not None


def may_break_row(text: str, offset: int) -> bool:
    """Whether a row of the screen may end there. It adds no space, so it may also part two scripts."""
    before, after = text[offset - 1], text[offset]
    if before in " \t\u200b\u3000":
        return not clings(text, offset)
    if before in _NEVER_LAST + "([{" or after in _NEVER_FIRST + ")]},.;:!?% \t":
        return False
    return before == "—" or bool(_unspaced().search(before + after))
