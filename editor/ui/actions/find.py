"""Find and replace: the bar under the text, and searching on from the cursor."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.errors import BadRequest
from editor.find import search
from editor.find.query import Matcher, Query, matcher_for
from editor.markup.scanned_text import Highlight
from editor.steps import Steps, finish
from editor.text.lines import Position
from editor.ui.actions.edit import replace_range, selected_range
from editor.ui.commands import handler_of
from editor.ui.kit.field import Field
from editor.ui.kit.modes import Action, Mode, Outcome
from editor.ui.kit.surface import Surface, Tinted, cells, row

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

# Commands that close the bar and then run.
_CLOSING_COMMANDS = (
    *("go-to", "outline", "open", "new", "save-as"),
    *("history", "fork", "wordings", "search-history", "compare"),
)
_LABEL_CELLS = 9
_HIGHLIGHT_CONTEXT_CHARS = 500
_LONGEST_SEEDED_PATTERN = 200
_SWITCHES = (
    ("case_sensitive", "alt+c", "case"),
    ("whole_word", "alt+w", "word"),
    ("regex", "alt+x", "regex"),
)


def _matcher(app: "PlaitApp", query: Query) -> Matcher:
    return matcher_for(query, app.document.markup)


def _unless(
    give_up: Callable[[], bool], steps: Steps[search.Found | None]
) -> Steps[search.Found | bool | None]:
    """False if it was given up."""
    while True:
        try:
            yield next(steps)
        except StopIteration as finished:
            found: search.Found | None = finished.value
            return found
        if give_up():
            return False


def _skipped(count: int) -> str:
    return f"Left {count:,} match{'es' * (count > 1)} alone to keep markup whole. A regex sees the raw text."


async def _search(
    app: "PlaitApp",
    query: Query,
    origin: Position,
    *,
    backwards: bool = False,
    give_up: Callable[[], bool] = bool,
) -> str:
    """Select the next match. Returns what there is to say about it."""
    steps = search.find(app.buffer, _matcher(app, query), origin, backwards=backwards)
    found = await app.work("Finding", _unless(give_up, steps))
    if not isinstance(found, search.Found):
        return "No match." if found is None else ""
    app.editor.move_cursor(found.match.end, anchor=found.match.start)
    # A regular expression may begin or end inside a cluster, and replacing it needs its exact ends.
    app.tab.place.anchor, app.tab.place.cursor = found.match
    return f"Went round to the {'end' if backwards else 'top'}." if found.has_wrapped else ""


async def _search_on(app: "PlaitApp", query: Query, *, backwards: bool) -> str:
    start, end = selected_range(app)
    return await _search(app, query, start if backwards else end, backwards=backwards)


class FindBar(Surface, Mode):
    """Finds as the pattern is typed, from where the cursor was. The match is the editor's selection."""

    mode_title = "Find and replace"

    def __init__(self, app: "PlaitApp", *, is_for_book: bool = False) -> None:
        super().__init__(height=1)
        self._is_for_book = is_for_book
        self._origin, end = selected_range(app)
        self._query = app.last_query or Query("")
        if self._origin[0] == end[0] and 0 < end[1] - self._origin[1] <= _LONGEST_SEEDED_PATTERN:
            selected = app.buffer.between(self._origin, end)
            if not self._query.regex:
                self._query = self._query._replace(pattern=selected)
        self._pattern = Field(self._query.pattern, self._search_again)
        self._replacement = Field(app.last_replacement)
        self._field = self._pattern
        self._replacing = False
        self._highlights = True
        self._remark = ""

    def open(self, app: "PlaitApp") -> None:
        app.dock(self, "below")
        app.push_mode(self)
        app.editor.decorations.append(self._matches)

    def leave(self) -> None:
        app = self.plait
        app.last_query, app.last_replacement = self._query, self._replacement.text
        app.editor.decorations.remove(self._matches)
        app.pop_mode(self)
        app.undock(self)

    def show_replacement(self) -> None:
        self._replacing, self.styles.height = True, 2

    def actions(self) -> Sequence[Action]:
        on_replacement = self._field is self._replacement
        actions = [
            Action("enter", "Replace this match", self._replace_one, "replace")
            if on_replacement
            else Action("enter", "Next match", self._next, "next"),
            Action("down f3 ctrl+f", "Skip this match", self._next, "skip" if on_replacement else ""),
            Action(
                "up f2 shift+enter",
                "Previous match",
                partial(self._next, True),
                "" if self._replacing else "back",
            ),
            Action(
                "tab shift+tab ctrl+e alt+r",
                "Go to the other field",
                self._other_field,
                "field" if self._replacing else "replace",
            ),
        ]
        if self.plait.desk:
            keys = self.plait.keymap.keys_for("find-in-book")
            title = (
                "Preview replacing it in the whole book" if on_replacement else "List its matches in the book"
            )
            label = "preview in book" if on_replacement else "list in book"
            if self._is_for_book:
                actions[0] = Action(" ".join(["enter", *keys]), title, self._list_in_book, label)
            else:
                actions.append(Action(" ".join(keys), title, self._list_in_book, "book" * bool(keys)))
        if self._replacing and not self._is_for_book:
            actions.append(Action("alt+a", "Replace every match", self._replace_all, "all"))
        return [
            *actions,
            Action("escape", "Close", self.leave, "close"),
            *(
                Action(key, f"Switch “{word}” on or off", partial(self._switch, name))
                for name, key, word in _SWITCHES
            ),
            *self._field.actions(),
            *(
                Action(" ".join(self.plait.keymap.keys_for(name)), "", partial(self._leave_for, name))
                for name in _CLOSING_COMMANDS
            ),
            *(
                Action(" ".join(self.plait.keymap.keys_for(name)), "", partial(self._carry_on_after, name))
                for name in ("next-tab", "previous-tab")
            ),
        ]

    def _carry_on_after(self, command_id: str) -> None:
        """Go to another tab with the bar as it is, so that one replacement can be made in many files."""
        handler_of(command_id)(self.plait)
        self._origin, self._remark = selected_range(self.plait)[0], ""

    def _leave_for(self, command_id: str) -> Outcome:
        app = self.plait
        self.leave()
        return handler_of(command_id)(app)

    def allows(self, command_id: str) -> bool:
        return command_id in ("undo", "redo", "copy", "page-up", "page-down") or super().allows(command_id)

    def type_text(self, text: str) -> Outcome:
        return self._field.type_text(text)

    def remark(self) -> str:
        return self._remark and "In this chapter: " * self._is_for_book + self._remark

    def _other_field(self) -> None:
        self.show_replacement()
        self._field = self._pattern if self._field is self._replacement else self._replacement

    def _switch(self, name: str) -> Outcome:
        self._query = self._query._replace(**{name: not getattr(self._query, name)})  # type: ignore[arg-type]
        return self._search_again()

    async def _search_again(self) -> None:
        app = self.plait
        self._query, self._remark = self._query._replace(pattern=self._pattern.text), ""
        self._highlights = True
        app.editor.move_cursor(self._origin)
        try:
            if self._query.pattern:
                self._remark = await _search(
                    app, self._query, self._origin, give_up=app.dispatcher.is_typing_ahead
                )
        except BadRequest as error:
            # A pattern is often faulty half-way through typing it, which deserves no warning.
            self._remark, self._highlights = str(error), False

    async def _next(self, backwards: bool = False) -> None:
        if self._query.pattern:
            self._remark = await _search_on(self.plait, self._query, backwards=backwards)
            self._origin = selected_range(self.plait)[0]

    def _replacements(self, only: search.Match | None = None) -> Steps[search.Replacements]:
        app = self.plait
        matcher = _matcher(app, self._query)
        return search.replacements(app.buffer, matcher, self._replacement.text, app.buffer.newline, only)

    async def _replace_one(self) -> None:
        app = self.plait
        edits, skipped_count = finish(self._replacements(search.Match(*selected_range(app))))
        if edits:
            replace_range(app, *edits[0])
        elif skipped_count:
            app.tell(_skipped(1))
        await self._next()

    async def _replace_all(self) -> None:
        app = self.plait
        if not self._query.pattern:
            return
        edits, skipped_count = await app.work("Replacing", self._replacements())
        self._remark = "" if edits or skipped_count else "No match."
        if skipped_count:
            app.warn(_skipped(skipped_count))
        if edits:
            cursor = selected_range(app)[0]
            app.status_line.announce("Replacing…")
            app.buffer.replace_many(edits)
            app.buffer_changed(cursor)
            app.tell(f"Replaced {len(edits):,} match{'es' * (len(edits) > 1)}; one undo takes it back.")

    async def _list_in_book(self) -> None:
        from editor.ui.book.matches import show_matches

        app, template = self.plait, self._replacement.text if self._field is self._replacement else None
        if self._query.pattern:
            self.leave()
            app.editor.move_cursor(self._origin)
            if skipped_count := await show_matches(app, self._query, template):
                app.warn(_skipped(skipped_count))

    def _matches(self, index: int, line: str, start: int, stop: int) -> list[Highlight]:
        if not self._highlights or not self._query.pattern:
            return []
        start = max(0, start - _HIGHLIGHT_CONTEXT_CHARS)
        try:
            found = search.matches_in_line(
                _matcher(self.plait, self._query), line[start : stop + _HIGHLIGHT_CONTEXT_CHARS]
            )
        except BadRequest:
            self._highlights = False
            return []
        return [(start + first, start + end, "match") for first, end in found]

    def _switch_parts(self) -> list[Tinted]:
        palette = self.palette
        return [
            (f" {key} {word} ", palette.chosen if getattr(self._query, name) else palette.faint)
            for name, key, word in _SWITCHES
        ]

    def _field_cells(self, width: int) -> int:
        return max(
            0,
            min(
                width - _LABEL_CELLS, max(20, min(60, width - _LABEL_CELLS - cells(self._switch_parts()) - 1))
            ),
        )

    def draw(self, width: int, height: int) -> list[Strip]:
        palette, field_cells = self.palette, self._field_cells(width)

        def line(label: str, field: Field, right: list[Tinted]) -> Strip:
            return Strip.join(
                [
                    row(
                        min(width, _LABEL_CELLS),
                        palette.bar,
                        [(f" {label}", palette.title if field is self._field else palette.faint)],
                    ),
                    field.draw(field_cells, palette, focused=field is self._field),
                    row(width - _LABEL_CELLS - field_cells, palette.bar, (), right),
                ]
            )

        return [line("Find", self._pattern, self._switch_parts()), line("Replace", self._replacement, [])]

    def click(self, x: int, y: int, count: int, shift: bool) -> Outcome:
        parts, width = self._switch_parts(), self.outer_size.width
        if x < _LABEL_CELLS + self._field_cells(width):
            self._field = self._replacement if y else self._pattern
        elif not y:
            for index, (name, _, _) in reversed(list(enumerate(_SWITCHES))):
                if x >= width - cells(parts[index:]):
                    return self._switch(name)
        return None


def find(app: "PlaitApp") -> None:
    FindBar(app).open(app)


def replace(app: "PlaitApp") -> None:
    bar = FindBar(app)
    bar.show_replacement()
    bar.open(app)


def find_in_book(app: "PlaitApp") -> None:
    app.require_desk()
    bar = FindBar(app, is_for_book=True)
    bar.show_replacement()
    bar.open(app)


async def find_next(app: "PlaitApp", *, backwards: bool = False) -> None:
    if app.last_query is None or not app.last_query.pattern:
        find(app)
    elif remark := await _search_on(app, app.last_query, backwards=backwards):
        app.tell(remark)


async def find_previous(app: "PlaitApp") -> None:
    await find_next(app, backwards=True)
