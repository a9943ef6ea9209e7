"""Every match in a book, each with what would replace it. Nothing changes before Enter."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.text.plurals import counted
from editor.ui.kit.cards import CardList, ListCard
from editor.ui.kit.marked import Marked, plain
from editor.ui.kit.modes import Action
from editor.ui.outside_edits import keeping_places
from editor.ui.screens.phrases import undo_hint

if TYPE_CHECKING:
    from editor.find.query import Query
    from editor.types import ChapterReplacements
    from editor.ui.app import PlaitApp


def _matches(count: int) -> str:
    return f"{count:,} match{'es' * (count != 1)}"


class Matches(CardList):
    mode_title = "Matches in the book"

    def __init__(self, app: "PlaitApp", found: "list[ChapterReplacements]", is_replacing: bool) -> None:
        super().__init__(app)
        self._desk, self._found, self._is_replacing = app.require_desk(), found, is_replacing
        self._matches = [(chapter, match) for chapter in found for match in chapter.replacements]
        self._titles = {each.path: each.title for each in self._desk.chapters}
        self._left_alone: set[int] = set()

    def actions(self) -> Sequence[Action]:
        own = [Action("enter g", "Go to this match", self.accept, "go to")]
        if self._is_replacing:
            own = [
                Action("enter", "Replace all that are not left alone", self._replace, "replace all"),
                Action("space x", "Leave this match alone, or not", self._switch_one, "leave this"),
                Action("c", "Leave this chapter alone, or not", self._switch_chapter, "leave chapter"),
                Action("g", "Go to this match, and replace nothing", self.accept, "go to"),
            ]
        return [*own, Action("escape q", "Close", self.close, "close"), *self.moving_actions("match")]

    def remark(self) -> str:
        place = f"match {self.index + 1:,} of {len(self._matches):,}"
        return place + "; nothing has changed yet" * self._is_replacing

    def card_count(self) -> int:
        return len(self._matches)

    def header(self, width: int) -> list[Strip]:
        chapters = counted(sum(bool(each.replacements) for each in self._found), "chapter")
        left_alone = f"{len(self._left_alone):,} left alone" if self._left_alone else ""
        title = f"{_matches(len(self._matches))} in {chapters}"
        return [self.bar(width, [(title, "title")], [(left_alone, "warning")])]

    def card(self, index: int, width: int) -> ListCard:
        chapter, match = self._matches[index]
        start, line = match.start[1], match.line
        stop = match.end[1] if match.end[0] == match.start[0] else len(line)
        old = line[start:stop] + " …" * (match.end[0] != match.start[0])
        is_replaced = self._is_replacing and index not in self._left_alone
        middle: Marked = (
            [(old, "struck"), (plain(match.new), "added-word")] if is_replaced else [(old, "match")]
        )
        body = self.body([(line[:start].lstrip(), ""), *middle, (line[stop:], "")], width, 2, most_rows=3)
        heading = [
            (self._titles.get(chapter.path, ""), "title"),
            ("  left alone" * (index in self._left_alone), "warning"),
        ]
        return ListCard(heading, [(f"{chapter.path}:{match.start[0] + 1}", "faint")], body)

    def _switch(self, indexes: set[int]) -> None:
        is_left = self.index in self._left_alone
        self._left_alone = self._left_alone - indexes if is_left else self._left_alone | indexes
        self.remake(max(indexes) + 1)

    def _switch_one(self) -> None:
        self._switch({self.index})

    def _switch_chapter(self) -> None:
        chapter = self._matches[self.index][0]
        self._switch({at for at, (each, _) in enumerate(self._matches) if each is chapter})

    def accept(self) -> None:
        app, (chapter, match) = self.plait, self._matches[self.index]
        self.close()
        self._desk.go_to(app, chapter.path)
        app.buffer_changed(match.end, anchor=match.start)

    async def _replace(self) -> None:
        app, chosen = self.plait, {each.path: each._replace(replacements=[]) for each in self._found}
        for index, (chapter, match) in enumerate(self._matches):
            if index not in self._left_alone:
                chosen[chapter.path].replacements.append(match)  # type: ignore[attr-defined]
        changed = [each for each in chosen.values() if each.replacements]
        if not changed:
            app.tell("Every match is left alone, so there is nothing to replace.")
            return
        self.close()
        with keeping_places(app), self._desk.showing_progress(app, "Replacing"):
            count = await app.work("Replacing", self._desk.book.steps.replace(changed))
        app.tell(
            f"Replaced {_matches(count)} in {counted(len(changed), 'chapter')}, and saved. {undo_hint(app)}"
        )


async def show_matches(app: "PlaitApp", query: "Query", template: str | None) -> int:
    """List the matches; with a template, as a preview of replacing them. Returns how many cannot be."""
    book = app.require_desk().book
    await app.take_in()
    found = await app.work("Finding in the book", book.steps.preview_replace(query, template))
    if any(each.replacements for each in found):
        Matches(app, found, template is not None).open(app)
    elif not found:
        app.tell("No chapter has a match.")
    return sum(each.skipped_count for each in found)
