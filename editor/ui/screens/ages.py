"""The present text, shaded by when each sentence was last changed."""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.markup.scanned_text import Highlight
from editor.text.lines import Position
from editor.text.times import describe_time
from editor.types import Ages, DatedSentence
from editor.ui.kit.modes import Action, Mode
from editor.ui.kit.surface import Surface, Tinted, cells, row
from editor.ui.screens.timeline.panel import show_version

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_ROLES = "newest", "newer", "new"
_PARAGRAPHS_SKIPPED = 20


class Shading(Surface, Mode):
    """It decorates the editor while it has the keys. The surface is its legend."""

    mode_title = "When each sentence was last changed"

    def __init__(self, app: "PlaitApp", ages: Ages) -> None:
        super().__init__(height=1)
        self._app, self._ages = app, ages
        now_s = time.time()
        self._bands = {describe_time(each, now_s): each for each in ages.thresholds_s(len(_ROLES))}
        """Where each shade begins, by its words in the legend. Those that would read alike are one."""
        self._chosen: DatedSentence | None = None

    def open(self) -> None:
        app, top = self._app, self._app.tab.place.top
        app.push_mode(self)
        app.dock(self, "below")
        app.editor.decorations.append(self._shades)
        app.editor.on_pick = self._pick
        app.preview(self._ages.text, "Nothing has been written here yet").viewport.place.top = top
        self._pick(app.cursor)

    def close(self) -> None:
        app = self._app
        app.editor.decorations.remove(self._shades)
        app.editor.on_pick = None
        app.pop_mode(self)
        app.undock(self)
        app.end_preview()

    def actions(self) -> Sequence[Action]:
        page = max(1, self._app.editor.viewport.height - 2)
        closing = " ".join(["escape q", *self._app.keymap.keys_for("ages")])
        return [
            Action("enter", "Go to the version that last changed this sentence", self._visit, "see version"),
            Action("right l", "The next sentence", partial(self._step, 1), "sentence"),
            Action("left h", "The previous sentence", partial(self._step, -1)),
            Action("down j", "The next paragraph", partial(self._leave_paragraph, 1), "paragraph"),
            Action("up k", "The previous paragraph", partial(self._leave_paragraph, -1)),
            Action("tab w", "Write at this sentence", self._write, "write here"),
            Action("pagedown space", "A page down", partial(self._turn, page)),
            Action("pageup", "A page up", partial(self._turn, -page)),
            Action("home", "The first sentence", partial(self._pick, (0, 0))),
            Action("end", "The last sentence", lambda: self._pick(self._ages.text.end)),
            Action(closing, "Close", self.close, "close"),
        ]

    def draw(self, width: int, height: int) -> list[Strip]:
        palette = self.palette
        parts: list[Tinted] = []
        for role, when in zip(_ROLES, self._bands, strict=False):
            parts += [(f" {when} ", palette.roles[role]), (" ", None)]
        parts.append((" earlier ", palette.text))
        lead = " Changed since "
        parts.insert(0, (lead if cells(parts) + len(lead) <= width else " Since ", palette.faint))
        if not self._bands:
            parts = [(" All of this is as it was when the history began.", palette.faint)]
        return [row(width, palette.bar, parts)]

    def _shades(self, index: int, text: str, start: int, stop: int) -> Iterator[Highlight]:
        # An outside edit puts the live text back on show.
        for each in self._ages.around(index) if text and self._is_on_show else ():
            bands = zip(_ROLES, self._bands.values(), strict=False)
            role = next((role for role, time_s in bands if each.time_s >= time_s), None)
            if each.start[0] <= index <= each.end[0]:
                first = each.start[1] if each.start[0] == index else 0
                last = each.end[1] if each.end[0] == index else len(text)
                roles = role, "chosen-sentence" * (each == self._chosen)
                yield from ((first, last, each) for each in roles if each)

    @property
    def _is_on_show(self) -> bool:
        return self._app.editor.viewport.text is self._ages.text

    def _choose(self, sentence: DatedSentence) -> None:
        app, self._chosen = self._app, sentence
        if not self._is_on_show:
            app.preview(self._ages.text, "")
        author = "" if sentence.author in (None, app.document.author) else f" by {sentence.author}"
        app.preview_label = (
            f"This sentence: last changed {describe_time(sentence.time_s, time.time())}{author}"
        )
        for position in sentence.end, sentence.start:
            app.editor.viewport.reveal(position)

    def _pick(self, position: Position) -> None:
        sentences = self._ages.around(min(position[0], self._ages.text.line_count - 1))
        if sentences:
            self._choose(next((each for each in sentences if each.end >= position), sentences[-1]))

    def _step(self, direction: int) -> None:
        sentences = self._ages.around(self._chosen.start[0]) if self._chosen else []
        if self._chosen in sentences and 0 <= (at := sentences.index(self._chosen) + direction) < len(
            sentences
        ):
            self._choose(sentences[at])
        else:
            self._leave_paragraph(direction, at=min(0, direction))

    def _leave_paragraph(self, direction: int, at: int = 0) -> None:
        text = self._ages.text
        here = text.paragraph_at(self._chosen.start[0] if self._chosen else 0).index
        for index in range(here + direction, here + direction * _PARAGRAPHS_SKIPPED, direction):
            if 0 <= index < text.paragraph_count and (
                sentences := self._ages.around(text.paragraph(index).first_line)
            ):
                self._choose(sentences[at])
                return

    def _turn(self, rows: int) -> None:
        viewport = self._app.editor.viewport
        viewport.scroll(rows)
        self._pick(viewport.step(viewport.place.top, viewport.height // 2))

    def _write(self) -> None:
        self.close()
        self._app.buffer_changed(self._chosen.start if self._chosen else None)

    async def _visit(self) -> None:
        if self._chosen:
            self._write()
            await show_version(self._app, self._chosen.version)


async def show_ages(app: "PlaitApp") -> None:
    await app.take_in()
    Shading(app, await app.work("Reading the history", app.document.steps.ages())).open()
