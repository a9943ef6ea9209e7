"""What can go wrong that is not a bug. Every message is one line, fit to show a writer."""

from collections.abc import Callable


class PlaitError(Exception):
    """The request cannot be carried out; nothing was changed."""


class BadRequest(PlaitError, ValueError):
    """An unknown version, a range out of bounds, an ambiguous title, a name already taken."""


class TooEarly(BadRequest):
    """A time before the history began. `first` is the id of the version with which it did."""

    def __init__(self, message: str, first: str = "") -> None:
        super().__init__(message)
        self.first = first


class CannotOpen(PlaitError):
    """The path is not a readable text file within the size limit."""


class CannotSave(PlaitError):
    """The file could not be written and still holds its old text."""


class ReadOnlyFile(CannotSave):
    """The user may not write the file; another name may work."""


class CannotEncode(CannotSave):
    """The text holds a character that the encoding lacks."""


class FileChanged(CannotSave):
    """Something else wrote the file since it was last read or saved here."""


class CannotSpell(PlaitError):
    """Hunspell is missing, or its dictionary is damaged or for another script."""


class MergeConflicts(PlaitError):
    """Both sides changed the same words, and nobody has said which to keep."""


class HistoryError(PlaitError):
    """The history is damaged, locked, unwritable or in a newer format."""


class MustForget(PlaitError):
    """Another machine has forgotten a string. Erasing it here needs the history closed."""

    def __init__(self, erasures: list[Callable[[], None]]) -> None:
        super().__init__("a text was forgotten on another machine; quit and open this again to erase it here")
        self.erasures = erasures


def require_str(value: object, role: str) -> None:
    """A wrong type is the calling program's bug, so it is a TypeError and not a PlaitError."""
    if not isinstance(value, str):
        raise TypeError(f"{role} must be a str, not {type(value).__name__}")
