"""Where the letters of other alphabets lie on the keyboard, for terminals that do not say."""

_LATIN = "qwertyuiop[]asdfghjkl;'zxcvbnm,."
# Each in the order of the above, with a space for a key that has no letter.
_LAYOUTS = (
    "йцукенгшщзхъфывапролджэячсмитьбю",  # Russian
    "        ў  ї і        є         ",  # where Ukrainian and Belarusian differ from it
    " ςερτυθιοπ  ασδφγηξκλ  ζχψωβνμ  ",  # Greek
    "  קראטוןםפ  שדגכעיחלךף זסבהנמצתץ",  # Hebrew
    "ضصثقفغعهخحجدشسيبلاتنمكطئءؤر ىةوز",  # Arabic
)
_KEYS = {
    letter: key for layout in _LAYOUTS for letter, key in zip(layout, _LATIN, strict=True) if letter != " "
}
# Greek and Hebrew have signs on these keys. On a Latin layout, such as Dvorak, a sign is meant as itself.
_SIGNS_ON_LETTER_KEYS = {(";", "q"), ("/", "q"), ("'", "w")}


def latin_key(character: str, base: str = "") -> str:
    """What a character stands for in a shortcut: itself on a Latin layout, else its key's US letter.

    `base` is that letter, if the terminal told it.
    """
    if character.isascii():
        return base if (character, base) in _SIGNS_ON_LETTER_KEYS else character
    key = base or _KEYS.get(character.lower(), character)
    return key.upper() if character.isupper() else key
