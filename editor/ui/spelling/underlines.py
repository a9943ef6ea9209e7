"""The line under misspelt words. It is worked out between keys; a key only moves what is already there."""

import re
from itertools import islice
from time import monotonic
from typing import TYPE_CHECKING

from editor.diff.alignment import common_ends
from editor.errors import PlaitError
from editor.markup.prose_words import ProseWord, is_prose
from editor.markup.scanned_text import Highlight
from editor.spelling.checker import Checker, stem
from editor.steps import Steps

if TYPE_CHECKING:
    from editor.types import Buffer
    from editor.ui.app import PlaitApp

_SLICE_S = 0.001
_LONGEST_LINE = 20_000
_ENDLESS_RUN = re.compile(r"(?<![!-~])[!-~]{1000,}")
_LINES_BEYOND = 20
"""Read, but not marked, since they may close markup that is open above."""
_WORDS_TO_DOUBT_LANGUAGE = 40

_Marked = tuple[str, list[Highlight]]
"""A line's text as it was checked, and the underlines in that."""


class Underlines:
    def __init__(self, app: "PlaitApp") -> None:
        self._app = app
        self.ignored: set[str] = set()
        """Words to pass over until the editor is closed."""
        self._buffer: Buffer | None = None
        self._by_line: dict[int, _Marked] = {}
        self._by_text: dict[str, _Marked] = {}
        self._view: object = None
        self._work: Steps[None] | None = None
        self._checker: Checker | None = None
        self._choices: tuple[object, object] = None, None
        self._named: object = None
        self._doubted: object = None
        self._said: set[str] = set()
        app.editor.decorations.insert(1, self._underlines)

    def expire(self) -> None:
        self._view = None

    def work(self, *, is_fresh: bool) -> bool:
        """Spend a moment on it, and return whether more is to be done. `is_fresh` looks at the disk too."""
        app, viewport = self._app, self._app.editor.viewport
        if viewport.text is not app.buffer or not is_prose(viewport.markup):
            return False
        if is_fresh or self._choices[0] is not app.whole.speller:
            self._follow_choices()
        viewport.sync()
        rows = viewport.rows()
        first, stop = rows[0][0], rows[-1][0] + 1
        view = app.buffer, app.buffer.change_count, first, stop, viewport.scanned, self._checker
        if view != self._view:
            self._view, self._work = view, self._find(max(0, 2 * first - stop), 2 * stop - first)
        deadline_s = monotonic() + _SLICE_S
        try:
            for _ in self._work or ():
                if monotonic() > deadline_s:
                    return True
        except PlaitError as error:
            self._give_up(error)
        self._work = None
        return False

    def learn_names(self, checker: Checker) -> Steps[None]:
        """Count them again, if the text has changed."""
        app = self._app
        if (stamp := (checker, app.buffer, app.buffer.change_count)) != self._named:
            names = app.whole.speller.names(app.document.path, app.buffer.iter_lines())
            checker.accept_names((yield from names))
            self._named = stamp

    def _follow_choices(self) -> None:
        speller = self._app.whole.speller
        if (choices := (speller, speller.choices.stamp())) != self._choices:
            self._choices = choices
            try:
                self._checker = speller.checker()
            except PlaitError as error:
                self._give_up(error)

    def _give_up(self, error: PlaitError) -> None:
        """Until a choice changes."""
        self._checker = None
        self._say_once(f"Spelling is not checked: {error}")

    def _say_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self._app.tell(message)

    def _find(self, first: int, stop: int) -> Steps[None]:
        app, checker = self._app, self._checker
        if checker is None:
            self._show(0, [], [])
            return
        first, state = app.editor.viewport.scanned.state_above(first)
        yield 0.0
        texts = list(islice(app.buffer.iter_lines(first), stop - first + _LINES_BEYOND))
        found, checker.words_read, checker.words_foreign = [], 0, 0
        for step in checker.misspelt(map(_quick_to_read, texts), app.document.markup, first, state):
            if isinstance(step, ProseWord) and step.line < stop and stem(step.text) not in self.ignored:
                found.append(step)
            yield 0.0
        if checker.words_read >= _WORDS_TO_DOUBT_LANGUAGE and (
            checker.words_foreign + len(found) > checker.words_read / 2
        ):
            language = app.whole.speller.choices.language()
            self._say_once(f"This does not look like {language}. The palette has “Spelling: language”.")
        # Until the names have been counted once, any word with a capital may be one.
        plain = [word for word in found if word.text.islower()]
        self._show(first, texts, found if checker.has_names else plain)
        # Counting reads the whole text, so it waits until a word with a capital comes or goes.
        if plain != found and self._doubted != (doubted := (checker, _capitalised(found))):
            yield from self.learn_names(checker)
            self._show(first, texts, [word for word in found if not checker.is_accepted(word.text)])
            self._doubted = doubted

    def _show(self, first: int, texts: list[str], words: list[ProseWord]) -> None:
        self._buffer = self._app.buffer
        self._by_line = {index: (text, []) for index, text in enumerate(texts, first)}
        for word in words:
            self._by_line[word.line][1].append((word.start, word.stop, "misspelt"))
        self._by_text = {marked[0]: marked for marked in self._by_line.values()}
        self._app.editor.repaint()

    def _underlines(self, index: int, text: str, start: int, stop: int) -> list[Highlight]:
        buffer, viewport = self._buffer, self._app.editor.viewport
        if buffer is None or viewport.text is not buffer or not self._app.config.spelling:
            return []
        old, spans = self._by_line.get(index) or ("", [])
        if old != text:
            old, spans = self._by_text.get(text) or (old, spans)
            if spans and old != text:
                spans = _carried(spans, old, text)
        line, column = viewport.place.cursor
        if spans and index == line:
            edits = buffer.edits_since(buffer.change_count - 1)
            if edits and edits[0][2] == (line, column) and viewport.place.selection is None:
                # The word is being typed until a space follows it: it may yet become an address.
                return [each for each in spans if each[0] > column or " " in text[each[1] : column]]
        return spans


def _quick_to_read(line: str) -> str:
    """A paragraph's markup is read in one step, which must be short whatever the text."""
    if len(line) > _LONGEST_LINE:
        line = line[:_LONGEST_LINE].rpartition(" ")[0]
    return _ENDLESS_RUN.sub(lambda run: "0" * len(run[0]), line)


def _capitalised(words: list[ProseWord]) -> list[str]:
    return [word.text for word in words if not word.text.islower()]


def _carried(spans: list[Highlight], old: str, new: str) -> list[Highlight]:
    """Those that are clear of what changed, where they now stand."""
    before, tail = common_ends(old, new)
    after, shift = len(old) - tail, len(new) - len(old)
    return [each for each in spans if each[1] < before] + [
        (start + shift, stop + shift, role) for start, stop, role in spans if start > after
    ]
