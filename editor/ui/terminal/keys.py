"""The keys that a character or an escape sequence stands for, under Textual's names for them."""

import re

from textual._ansi_sequences import ANSI_SEQUENCES_KEYS
from textual._keyboard_protocol import FUNCTIONAL_KEYS
from textual.events import Key
from textual.keys import _character_to_key

from editor.ui.terminal.layouts import latin_key

# Kitty's form, of which xterm's for arrows and function keys is a special case.
_NUMBERED = re.compile(
    r"""\x1b[\[O] (?P<code>\d{0,7}) (?: :(?P<shifted>\d{0,7}) (?: :(?P<base>\d{0,7}) )? )?
    (?: ;(?P<modifiers>\d{0,3}) (?: :(?P<event>\d) )? (?: ;(?P<text>[\d:]*) )? )? (?P<final>[u~A-DFHP-S])""",
    re.VERBOSE | re.ASCII,
)
_XTERM_OTHER_KEY = re.compile(r"\x1b\[27;(\d+);(\d+)~")
_MODIFIER_BITS = {"alt": 2, "ctrl": 4, "hyper": 16, "meta": 32, "shift": 1, "super": 8}
_CAPS_LOCK_BIT = 64
_RELEASE = "3"
_PRIVATE_KEYS = range(0xE000, 0xF900)
_KEYPAD = dict(zip(range(57399, 57417), "0123456789./*-+\r=,", strict=True))
# What these are in a terminal without the kitty protocol, so that a binding means the same in all.
_SAME_AS = {
    "ctrl+h": "backspace",
    "ctrl+i": "tab",
    "ctrl+m": "enter",
    "ctrl+left_square_bracket": "escape",
    "ctrl+slash": "ctrl+underscore",
    "ctrl+shift+minus": "ctrl+underscore",
}
# Terminals on macOS send the first two for alt+arrow.
_ESCAPED = {"f": "ctrl+right", "b": "ctrl+left", "\x7f": "alt+backspace"}


def typed_keys(text: str) -> list[Key]:
    """One key for each character, which may be a control character."""
    return [Key(_name_of(character), character) for character in text]


def sequence_keys(sequence: str) -> list[Key]:
    """The keys in a whole sequence: several from an input method, and none if it is unknown."""
    if len(sequence) == 1:
        return typed_keys(sequence)
    if len(sequence) == 2:
        character = sequence[1]
        return [Key(_ESCAPED[character], None) if character in _ESCAPED else _chord({"alt"}, character)]
    known = ANSI_SEQUENCES_KEYS.get(sequence)
    if sequence[1] == "O" and isinstance(known, str):
        return typed_keys(known)
    if match := _NUMBERED.fullmatch(_XTERM_OTHER_KEY.sub("\x1b[\\2;\\1u", sequence)):
        keys = _numbered_keys(**match.groupdict(""))
        if keys or match["final"] == "u":
            return keys
    return [Key(key.value, None) for key in known] if isinstance(known, tuple) else []


def _numbered_keys(
    code: str, shifted: str, base: str, modifiers: str, event: str, text: str, final: str
) -> list[Key]:
    if event == _RELEASE:
        return []
    bits, number = max(0, int(modifiers or 1) - 1), int(code or 1)
    held = {name for name, bit in _MODIFIER_BITS.items() if bits & bit}
    if text and final == "u" and held <= {"shift", "alt"}:
        return typed_keys("".join(_character(digits) for digits in text.split(":") if digits))
    character = _KEYPAD.get(number) or _character(code)
    if final != "u" or (number in _PRIVATE_KEYS and number not in _KEYPAD):
        name = FUNCTIONAL_KEYS.get(f"{number}{final}")
        return [_named(held, name)] if name else []
    if character < " " or character == "\x7f":
        return [_named(held, _name_of(character))] if number else []
    if held - {"shift"}:
        return [_chord(held, character, _character(base))]
    if held and shifted:
        return typed_keys(_character(shifted))
    return typed_keys(character.upper() if held or bits & _CAPS_LOCK_BIT else character)


def _chord(held: set[str], character: str, base: str = "") -> Key:
    key = latin_key(character, base)
    # With ctrl, a capital without shift comes from caps lock.
    is_shifted = key.isupper() and "ctrl" not in held
    return _named(held | {"shift"} if is_shifted else held, _name_of(key.lower()[0]))


def _named(held: set[str], name: str) -> Key:
    name = "+".join([*sorted(held), name])
    return Key(_SAME_AS.get(name, name), None)


def _name_of(character: str) -> str:
    known = ANSI_SEQUENCES_KEYS.get(character)
    return str(known[0].value) if isinstance(known, tuple) else _character_to_key(character)


def _character(digits: str) -> str:
    if not digits:
        return ""
    number = int(digits[:8])
    return "\ufffd" if number > 0x10FFFF or 0xD800 <= number < 0xE000 else chr(number)
