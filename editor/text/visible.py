"""Make any text safe to draw on a terminal."""

import re

_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_CONTROL_PICTURES = 0x2400
_PLACEHOLDERS = {"\x7f": "␡", "\x85": "␤", "\u2028": "␤", "\u2029": "¶"}


def visible(text: str, keep: str = "") -> str:
    """Swap each character that could command a terminal for a placeholder one cell wide.

    Those are the control characters, lone surrogates (undecodable bytes), direction marks and Unicode's
    line separators, except any in `keep`. The result is as long as `text`, so columns carry over.
    """
    if text.isprintable():
        return text
    return _UNSAFE.sub(lambda match: match[0] if match[0] in keep else _placeholder(match[0]), text)


def _placeholder(character: str) -> str:
    if character < " ":
        return chr(_CONTROL_PICTURES + ord(character))
    return _PLACEHOLDERS.get(character, "\ufffd")
