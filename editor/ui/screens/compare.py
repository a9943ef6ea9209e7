"""Two versions compared word by word, and taking a difference across."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from textual.strip import Strip

from editor.document import Document
from editor.errors import BadRequest
from editor.text.lines import Lines
from editor.text.plurals import counted
from editor.types import Difference, Text
from editor.ui.commands import handler_of
from editor.ui.kit.cards import CardList, ListCard, as_command
from editor.ui.kit.dialogs import Item, Picker, Prompt
from editor.ui.kit.marked import Marked, beside, both_sides, plain, tracked
from editor.ui.kit.modes import Action
from editor.ui.screens.choices import Side, looked_up, side_of, typed_version, useful_versions
from editor.ui.screens.phrases import undo_hint

if TYPE_CHECKING:
    from editor.book import Book
    from editor.types import ChapterChange
    from editor.ui.app import PlaitApp

_SIDE_BY_SIDE_FROM_CELLS = 100
_RULE_CELLS = 3
_SHORT_NAME_CHARS = 10
_MOST_LINES = 2000
"""Of a stretch that was added, removed or moved as a whole, no more is read."""
_LOOK_ABOVE_LINES = 4
_SAME_WORDS = {"moved": "Moved, the same words", "rewrapped": "Rewrapped, the same words"}
_TINTS = {"added": "good", "removed": "bad"}
_TWO_OTHERS = Side("two other versions…", "")
_TYPED = Side("a time or an id…", "")
_REV_HINT = "Such as 2h ago, yesterday 9am, 3 Mar, a version's id, or main~5 for five versions back."


class _Found(NamedTuple):
    """A difference in the text; or without one, a chapter that is added, removed, renamed or moved."""

    difference: Difference | None
    chapter: "ChapterChange | None" = None


class Comparison(CardList):
    mode_title = "Compare"

    def __init__(
        self, app: "PlaitApp", whole: "Book | Document", old: Side, new: Side, differences: list[_Found]
    ) -> None:
        super().__init__(app)
        self._whole = whole
        self._old, self._new, self._differences = old, new, differences
        self._is_live = None in (old.rev, new.rev)
        self._head = whole.commit()
        self._wants_columns: bool | None = None

    @property
    def _in_columns(self) -> bool:
        is_wide = self.plait.size.width >= _SIDE_BY_SIDE_FROM_CELLS
        return is_wide if self._wants_columns is None else self._wants_columns

    def actions(self) -> Sequence[Action]:
        app, other = self.plait, self._old if self._new.rev is None else self._new
        can_take = self._is_live and bool(self._differences)
        take_label = f"take from {other.label}" if len(other.label) <= _SHORT_NAME_CHARS else "take"
        changing = [
            Action("t", f"Take this one from {other.label} into the text", self._take, take_label * can_take),
            Action("enter", "Go to this place in the text", self.accept, "go to" * can_take),
        ]
        if self._is_live:
            changing += [
                as_command(app, "undo", "Undo", partial(self._walk, "undo")),
                as_command(app, "redo", "Redo", partial(self._walk, "redo")),
            ]
        return [
            Action("down n", "Next difference", partial(self.step, 1), "next"),
            Action("up p", "Previous difference", partial(self.step, -1)),
            *changing,
            Action(
                "tab",
                "Side by side or inline",
                self._switch_layout,
                "inline" if self._in_columns else "columns",
            ),
            Action("escape q", "Close", self.close, "close"),
            self.whole_text_action(),
            *self.moving_actions("difference")[2:],
        ]

    def remark(self) -> str:
        count = len(self._differences)
        return f"difference {self.index + 1:,} of {count:,}" if count else "no differences"

    def card_count(self) -> int:
        return len(self._differences)

    def when_empty(self) -> str:
        return "The two are the same now."

    def column_cells(self, room: int) -> int:
        one = super().column_cells(room)
        return min(room, 2 * one + _RULE_CELLS) if self._in_columns else one

    def header(self, width: int) -> list[Strip]:
        old, new = (f" {self._old.label} ", "removed-word"), (f" {self._new.label} ", "added-word")
        if self._in_columns:
            column = self.column_cells(width - 4)
            margin, half = (width - column) // 2 - 2, (column - _RULE_CELLS) // 2 + _RULE_CELLS
            left = self.bar(margin + half, [(" " * margin, ""), old])
            return [Strip.join([left, self.bar(width - margin - half, [new])])]
        count = counted(len(self._differences), "difference")
        return [self.bar(width, [("From ", "title"), old, (" to ", "title"), new], [(count, "faint")])]

    def card(self, index: int, width: int) -> ListCard:
        difference, chapter = self._differences[index]
        if difference is None:
            assert chapter is not None
            return self._chapter_card(chapter, width)
        kind, old_lines, new_lines = difference[:3]
        self._holder(chapter, difference.old_version)  # it may have to be read afresh for either version
        document = self._holder(chapter, difference.new_version)
        old_text, new_text = document.view(difference.old_version), document.view(difference.new_version)
        note = [(chapter.path, "accent")] if chapter else []
        is_whole = kind in ("added", "removed", "moved")
        old, new = _read(old_text, old_lines, is_whole), _read(new_text, new_lines, is_whole)
        line = min(new_lines[0], new_text.line_count - 1) + 1
        has_moved = kind.startswith("moved")
        where = f"from line {old_lines[0] + 1:,} to {line:,}" if has_moved else f"line {line:,}"
        titles = {
            "added": f"Only in {self._new.label}",
            "removed": f"Only in {self._old.label}",
            **_SAME_WORDS,
        }
        title = titles.get(kind, kind.capitalize())
        if crossing := chapter and chapter.crossings.get(difference):
            title = _capital(crossing.described(kind))
            if kind == "added" and crossing.is_reworded(new):
                kind, old, is_whole = "reworded", plain(crossing.text), False
            elif crossing.is_whole:
                kind, old, new = "moved", old or new, old or new
        heading = [(title, _TINTS.get(kind, "title")), (f"  {where}", "faint")]
        rows = max(3, self.room_rows // min(3, len(self._differences)) - 2)
        most_rows = 3 if kind in _SAME_WORDS else max(rows, self.room_rows - 4) if is_whole else 0
        markup, differs = document.markup, kind.endswith("reworded")
        if not self._in_columns:
            whole = {"added": [(new, "added")], "removed": [(old, "removed")]}.get(kind)
            runs = whole or tracked(old, new, markup, must_differ=differs)
            above = _above(new_text, new_lines[0], width) if is_whole or has_moved else []
            return ListCard(heading, note, above + self.body(runs, width, rows, most_rows=most_rows))
        half = (width - _RULE_CELLS) // 2
        sides = (
            ([(old, "removed")], [(new, "added")])
            if kind in _TINTS
            else both_sides(old, new, markup, must_differ=differs)
        )
        left, right = (
            (_above(text, lines[0], half) if is_whole or has_moved else [])
            + self.body(runs, half, rows, most_rows=most_rows)
            for text, lines, runs in zip((old_text, new_text), (old_lines, new_lines), sides, strict=True)
        )
        return ListCard(heading, note, beside(left, right, half))

    def _holder(self, chapter: "ChapterChange | None", version: str) -> Document:
        app = self.plait
        return app.require_desk().holder_of(chapter.chapter, version) if chapter else app.document

    def _chapter_card(self, chapter: "ChapterChange", width: int) -> ListCard:
        kind, note = chapter.kinds[0], [(chapter.path, "accent")]
        if kind not in _TINTS:
            heading = [
                (f"Chapter {' and '.join(each for each in chapter.kinds if each != 'edited')}", "title")
            ]
            names = [(chapter.old_path or "", "struck"), (" ", ""), (chapter.path, "added-word")]
            return ListCard(heading, note, [names] * ("renamed" in chapter.kinds))
        version, side = (
            chapter.new_version or chapter.old_version or "",
            self._new if kind == "added" else self._old,
        )
        text = self._holder(chapter, version).view(version)
        body = self.body([(_read(text, (0, text.line_count), True), kind)], width, 6, most_rows=6)
        moves = [(f"  {each.described(kind)}", "faint") for each in chapter.crossings.values()]
        return ListCard([(f"A chapter only in {side.label}", _TINTS[kind]), *moves], note, body)

    def _switch_layout(self) -> None:
        self._wants_columns = not self._in_columns
        self.remake()

    async def _compare_again(self) -> None:
        app = self.plait
        self._differences = await _differences(app, self._whole, self._old, self._new)
        self._head = self._whole.commit()
        self.remake()

    async def _own_line(self) -> int:
        """Where the chosen difference is in the text being edited. In a book, go to its chapter."""
        if not self._is_live:
            raise BadRequest("Neither of these is the text you are editing; compare that with one of them.")
        if self._whole.commit() != self._head:
            await self._compare_again()
            raise BadRequest("The text changed meanwhile, and has been compared again.")
        (difference, chapter), desk = self._differences[self.index], self.plait.desk
        if desk and chapter and (difference or desk.has(chapter.chapter)):
            if not desk.has(chapter.chapter):
                raise BadRequest(f"{chapter.path} is no chapter of the manuscript; open it alone.")
            desk.go_to(self.plait, chapter.chapter)
        if difference is None:
            return self.plait.cursor[0]
        return (difference.new_lines if self._new.rev is None else difference.old_lines)[0]

    async def _take(self) -> None:
        if self._differences:
            app, line = self.plait, await self._own_line()
            difference, chapter = self._differences[self.index]
            if difference:
                await app.work("Taking it", app.document.steps.take(difference))
            elif chapter and app.desk:
                app.desk.editing.take(chapter, self._old.rev or self._new.rev or "")
                app.desk.follow(app)
            app.buffer_changed((line, 0))
            crossing = chapter and chapter.crossings.get(difference)
            rest = f" That is one end of a move: take the other in {crossing.path} too." if crossing else ""
            app.tell(f"Taken into the text.{rest} {undo_hint(app)}")
            await self._compare_again()

    async def _walk(self, command_id: str) -> None:
        self.plait.notices.clear()
        handler_of(command_id)(self.plait)
        before = {self._other_lines(each) for each in self._differences}
        await self._compare_again()
        returned = (at for at, each in enumerate(self._differences) if self._other_lines(each) not in before)
        self.choose(next(returned, self.index))

    def _other_lines(self, found: _Found) -> tuple[str | None, Lines | None]:
        difference, chapter = found
        lines = difference and (difference.old_lines if self._new.rev is None else difference.new_lines)
        return chapter.chapter if chapter else None, lines

    async def accept(self) -> None:
        line = await self._own_line() if self._differences else None
        self.close()
        if line is not None:
            self.plait.buffer_changed((line, 0))


def _capital(words: str) -> str:
    return words[:1].upper() + words[1:]


def _read(text: Text, lines: Lines, may_abridge: bool) -> str:
    start, stop = lines
    if not may_abridge or stop - start <= _MOST_LINES:
        return plain("\n".join(text.lines(start, stop)))
    rest = counted(stop - start - _MOST_LINES, "more line")
    return plain("\n".join(text.lines(start, start + _MOST_LINES))) + f"\n\n… {rest}"


def _above(text: Text, line: int, width: int) -> list[Marked]:
    """A row with the last words before a line, to say where something stands."""
    words = " ".join(" ".join(text.lines(max(0, line - _LOOK_ABOVE_LINES), line))[-4 * width :].split())
    room = max(1, width - len("after “…”")) // (1 if words.isascii() or max(words) < "\u2e80" else 2)
    if len(words) > room:
        words = "…" + words[-room:].split(" ", 1)[-1]
    return [[(f"after “{words}”" if words else "at the top" if line < _LOOK_ABOVE_LINES else "", "faint")]]


async def _differences(app: "PlaitApp", whole: "Book | Document", old: Side, new: Side) -> list[_Found]:
    revs = old.rev or whole.commit(), new.rev
    if isinstance(whole, Document):
        return [_Found(each) for each in await app.work("Comparing", whole.steps.compare(*revs))]
    return [
        _Found(difference, chapter)
        for chapter in await app.work("Comparing", whole.steps.compare(*revs))
        for difference in [*[None] * (chapter.kinds != ("edited",)), *chapter.differences]
    ]


def _present(app: "PlaitApp") -> Side:
    return Side(f"{app.buffer.fork} (now)", None)


async def _show(app: "PlaitApp", whole: "Book | Document", old: Side, new: Side) -> None:
    if differences := await _differences(app, whole, old, new):
        Comparison(app, whole, old, new, differences).open(app)
    else:
        app.tell(f"No differences between {old.label} and {new.label}.")


async def compare_with(app: "PlaitApp", rev: str, whole: "Book | Document") -> None:
    """Compare a version with what is being edited: the tab's book, or its document alone."""
    await _show(app, whole, side_of(whole, rev), _present(app))


async def start_compare(app: "PlaitApp") -> None:
    await app.take_in()
    document, versions, present = app.whole, useful_versions(app), _present(app)

    async def pick(title: str, items: list[Item[Side]]) -> Side | None:
        side = await app.ask(Picker(title, [*items, Item(_TYPED, _TYPED.label)], other=typed_version))
        if side == _TYPED:
            rev = await app.ask(
                Prompt(title, hint=_REV_HINT, check=lambda text: document.resolve(text.strip()))
            )
            return side_of(document, rev.strip()) if rev else None
        return side and looked_up(document, side)

    old = await pick("Compare the text with", [*versions, Item(_TWO_OTHERS, _TWO_OTHERS.label)])
    new: Side | None = present
    if old == _TWO_OTHERS:
        old = await pick("Compare from", versions)
        others = [item for item in versions if item.value != old]
        new = old and await pick(f"Compare from {old.label} to", [*others, Item(present, present.label)])
    if old and new:
        await _show(app, document, old, new)
