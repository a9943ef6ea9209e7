"""What the writer has chosen: a language, and words of their own and of the book's."""

import os
from pathlib import Path
from typing import Any, Protocol

from editor.config_file import config_path, configured_name
from editor.disk import files
from editor.disk.settings import SETTINGS, parsed, read_settings, with_setting
from editor.errors import BadRequest, CannotOpen, CannotSave
from editor.spelling.languages import DEFAULT_LANGUAGE


class Remembering(Protocol):
    @property
    def path(self) -> Path | None: ...

    @property
    def view_state(self) -> dict[str, Any]: ...

    @view_state.setter
    def view_state(self, state: dict[str, Any]) -> None: ...


def personal_list() -> Path:
    return config_path().parent / "words.txt"


class Choices:
    """For a book's folder, or for a document, which follows the nearest `plait.toml` above it."""

    def __init__(self, owner: Path | Remembering) -> None:
        self._owner = owner

    @property
    def book_folder(self) -> Path | None:
        if isinstance(self._owner, Path):
            return self._owner
        folders = self._owner.path.parents if self._owner.path else ()
        return next((each for each in folders if os.path.isfile(each / SETTINGS)), None)

    def stamp(self) -> object:
        """Changes when any choice may have. It reads no file."""
        folder = self.book_folder
        paths = personal_list(), config_path(), *([folder / SETTINGS] if folder else ())
        return self._own_language(), *map(files.stamp, paths)

    def language(self) -> str:
        of_book = self._settings().get("language", "")
        if not isinstance(of_book, str):
            raise CannotOpen(f'`language` in {SETTINGS} must be a name in quotes, such as "en_GB"')
        return self._own_language() or of_book or configured_name("language") or DEFAULT_LANGUAGE

    def choose_language(self, language: str) -> None:
        if isinstance(self._owner, Path):
            self._change_setting("language", language)
        else:
            self._owner.view_state = {**self._owner.view_state, "language": language}

    def words(self) -> list[str]:
        return [*_personal_bytes().decode("utf-8-sig", "replace").split(), *self._book_words()]

    def add_personal_word(self, word: str) -> None:
        try:
            personal_list().parent.mkdir(parents=True, exist_ok=True)
            with personal_list().open("ab") as file:  # Appending loses no word that another plait adds.
                file.write(b"\n" * (_personal_bytes()[-1:] not in b"\n") + f"{word}\n".encode())
        except OSError as error:
            raise CannotSave(f"cannot add to {personal_list()}: {error.strerror}") from None

    def add_book_word(self, word: str) -> None:
        self._change_setting("words", list(dict.fromkeys([*self._book_words(), word])))

    def _own_language(self) -> str:
        language = None if isinstance(self._owner, Path) else self._owner.view_state.get("language")
        return language if isinstance(language, str) else ""

    def _settings(self) -> dict[str, Any]:
        return parsed(read_settings(folder)) if (folder := self.book_folder) else {}

    def _book_words(self) -> list[str]:
        words = self._settings().get("words", [])
        if isinstance(words, list) and all(isinstance(each, str) for each in words):
            return words
        raise CannotOpen(f'`words` in {SETTINGS} must be a list of words, such as ["Ahab", "gally"]')

    def _change_setting(self, name: str, value: str | list[str]) -> None:
        if (folder := self.book_folder) is None:
            raise BadRequest("this file is in no book")
        if os.path.islink(folder / SETTINGS):
            raise CannotSave(f"{SETTINGS} is a link, so it was left as it is")
        text = with_setting(read_settings(folder), name, value) or ""
        files.write_file(folder / SETTINGS, [text.encode("utf-8", "surrogateescape")])


def _personal_bytes() -> bytes:
    contents = files.read_file(personal_list())
    return contents[0] if contents else b""
