"""Going to a misspelt word, putting it right, and choosing the language."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from editor.document import Document
from editor.errors import BadRequest, CannotOpen
from editor.markup.prose_words import ProseWord, is_prose
from editor.spelling.checker import Checker, corrections, stem
from editor.spelling.languages import NO_LANGUAGE, installed, own_folder
from editor.steps import Steps, mapped
from editor.text.lines import Position
from editor.ui.commands import key_label
from editor.ui.kit.dialogs import Item, Picker, Question

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_TITLE = "Checking the spelling"
_LINES_BEYOND = 100
_MOST_OFFERED = 6
_CONTEXT_CHARS = 24


def toggle(app: "PlaitApp") -> None:
    app.config.spelling = not app.config.spelling
    app.tell(f"Misspelt words are {'' if app.config.spelling else 'not '}underlined.")


async def choose_language(app: "PlaitApp") -> None:
    choices = app.whole.speller.choices
    items = [Item(name, name) for name in installed()] + [Item(NO_LANGUAGE, NO_LANGUAGE, "do not check")]
    current = choices.language()
    index = next((at for at, each in enumerate(items) if each.value == current), 0)
    hint = "It is written to plait.toml. " * bool(app.desk)
    hint += f"For more, install a Hunspell dictionary, or put one in {own_folder()}"
    title = f"Language of this {'book' if app.desk else 'document'}"
    if language := await app.ask(Picker(title, items, index=index, hint=hint)):
        choices.choose_language(language)


async def go_to_next(app: "PlaitApp") -> None:
    selection = app.tab.place.selection
    if word := await _go_on(app, await _checker(app), selection[1] if selection else app.cursor):
        keys = app.keymap.keys_for("correct-spelling")
        app.tell(f"“{word.text}” is not in the dictionary." + "".join(_offer(key) for key in keys[:1]))


def _offer(key: str) -> str:
    return f" {key_label(key)} corrects or accepts it."


async def correct(app: "PlaitApp") -> None:
    """The word at the cursor, or else the last one before it on the screen, or else the next one."""
    checker, (cursor, anchor) = await _checker(app), (app.cursor, app.tab.place.anchor)
    word = await app.work(_TITLE, _last_shown(app, checker))
    is_behind = word is not None and (word.line, word.stop) < cursor and anchor is None
    if word := word or await _go_on(app, checker, cursor):
        _select(app, word)
        length = len(app.buffer.line(word.line))
        await _ask_about(app, checker, word)
        if is_behind:  # The writer goes on from where they were.
            shift = len(app.buffer.line(word.line)) - length if cursor[0] == word.line else 0
            app.editor.move_cursor((cursor[0], cursor[1] + shift))


async def _ask_about(app: "PlaitApp", checker: Checker, word: ProseWord) -> None:
    choices, buffer, bare = app.whole.speller.choices, app.buffer, stem(word.text)
    rights = (await app.work("Looking for suggestions", checker.suggest(word.text)))[:_MOST_OFFERED]
    options = {str(number): right for number, right in enumerate(rights, 1)}
    options |= {"i": "Ignore it until plait is closed", "a": "Add it to my own words"}
    if choices.book_folder:
        options["b"] = "Add it to the book's words, in plait.toml"
    options["l"] = "Choose another language"
    title = f"“{word.text}” is not in {choices.language()}" + ", nor anything like it" * (not rights)
    change_count = buffer.change_count
    answer = await app.ask(Question(title, _in_context(buffer.line(word.line), word), options))
    if answer == "i":
        app.underlines.ignored.add(bare)
    elif answer == "a":
        choices.add_personal_word(bare)
    elif answer == "b":
        choices.add_book_word(bare)
    elif answer == "l":
        await choose_language(app)
    elif answer:
        if app.buffer is not buffer or buffer.change_count != change_count:
            raise BadRequest("The text changed meanwhile, so the word was left as it is.")
        edits = corrections(word, options[answer])
        buffer.replace_many([((word.line, start), (word.line, stop), text) for start, stop, text in edits])
        app.buffer_changed(
            (word.line, word.stop + sum(len(text) - stop + start for start, stop, text in edits))
        )
    app.editor.move_cursor(app.cursor)
    app.underlines.expire()


def _in_context(line: str, word: ProseWord) -> str:
    """The dialog may cover the word."""
    start, stop = max(0, word.start - _CONTEXT_CHARS), word.stop + _CONTEXT_CHARS
    before, after = line[start : word.start], line[word.stop : stop]
    before = "…" + before.partition(" ")[2] if start else before
    after = after.rpartition(" ")[0] + "…" if stop < len(line) else after
    return f"{before}{word.text}{after}".strip()


async def _checker(app: "PlaitApp") -> Checker:
    if not is_prose(app.document.markup):
        raise BadRequest("Spelling is checked in prose only, and this kind of file holds none.")
    if (checker := app.whole.speller.checker()) is None:
        raise BadRequest("This has no language. The palette has “Spelling: language”.")
    await app.work(_TITLE, app.underlines.learn_names(checker))
    return checker


def _select(app: "PlaitApp", word: ProseWord) -> None:
    app.editor.move_cursor((word.line, word.stop), anchor=(word.line, word.start))


async def _go_on(app: "PlaitApp", checker: Checker, start: Position) -> ProseWord | None:
    chapter, word = await app.work(_TITLE, _next(app, checker, start))
    if word is None:
        language = app.whole.speller.choices.language()
        if checker.words_foreign * 2 > checker.words_read:
            raise BadRequest(f"This does not look like {language}. The palette has “Spelling: language”.")
        raise BadRequest(f"No word in this {'book' if app.desk else 'text'} is misspelt, by {language}.")
    if chapter and app.desk:
        app.desk.go_to(app, chapter)
    _select(app, word)
    return word


def _next(app: "PlaitApp", checker: Checker, start: Position) -> Steps[tuple[str | None, ProseWord | None]]:
    """Through the later chapters, and round from the top. With the chapter, if that is another."""
    checker.words_read = checker.words_foreign = 0
    if word := (yield from _first(app, checker, app.document, start)):
        return None, word
    if desk := app.desk:
        others = desk.chapters[desk.index + 1 :] + desk.chapters[: desk.index]
        for done, chapter in enumerate(others):
            with suppress(CannotOpen):  # the book says which files it passes over
                steps = _first(app, checker, desk.book.document(chapter.path), (0, 0))
                if word := (yield from mapped(steps, lambda _: done / len(others))):  # noqa: B023
                    return chapter.path, word
    return None, (yield from _first(app, checker, app.document, (0, 0)))


def _first(app: "PlaitApp", checker: Checker, document: Document, start: Position) -> Steps[ProseWord | None]:
    for step in _misspelt(app, checker, document, start[0], None):
        if not isinstance(step, ProseWord):
            yield step
        elif (step.line, step.stop) > start:
            return step
    return None


def _last_shown(app: "PlaitApp", checker: Checker) -> Steps[ProseWord | None]:
    last, cursor, top = None, app.cursor, min(app.tab.place.top, app.cursor)
    for step in _misspelt(app, checker, app.document, top[0], cursor[0] + _LINES_BEYOND):
        if not isinstance(step, ProseWord):
            yield step
        elif (step.line, step.start) > cursor:
            break
        elif (step.line, step.stop) >= top:
            last = step
    return last


def _misspelt(
    app: "PlaitApp", checker: Checker, document: Document, line: int, stop_line: int | None
) -> Iterator[ProseWord | float]:
    if is_prose(document.markup):
        first, state = yield from document.steps.state_above(line)
        lines = islice(document.buffer.iter_lines(first), stop_line and stop_line - first)
        for step in checker.misspelt(lines, document.markup, first, state):
            if not isinstance(step, ProseWord):
                yield step / document.buffer.line_count
            elif stem(step.text) not in app.underlines.ignored:
                yield step
