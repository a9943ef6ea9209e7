"""Looking at the version that a passage was found in."""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from itertools import islice
from time import time
from typing import TYPE_CHECKING

from editor.find.phrase import phrase_for
from editor.text.lines import position_after
from editor.text.times import describe_time
from editor.ui.actions.files import fork
from editor.ui.kit.modes import Action, Mode, Outcome
from editor.ui.screens.compare import compare_with
from editor.ui.screens.passages import Recalled

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp
    from editor.ui.screens.search.results import SearchResults

_MOST_MARKS = 1000


class Visit(Mode):
    """The version that a passage was found in, read-only, in the place of the results."""

    mode_title = "The version with this passage"

    def __init__(
        self, search: "SearchResults", found: Recalled, words: str, bring_back: Callable[[], Awaitable[None]]
    ) -> None:
        self._search, self._found, self._words, self._bring_back = search, found, words, bring_back
        self._passage = found.passage

    def open(self, app: "PlaitApp") -> None:
        document = self._found.holder(app)
        text = document.view(self._passage.version)
        start, stop = text.body_lines(text.paragraph_of_piece(self._passage.piece_index))
        body = "\n".join(text.lines(start, stop))
        matches = [
            (
                position_after((start, 0), body[: match.start]),
                position_after((start, 0), body[: match.stop]),
            )
            for match in islice(phrase_for(self._words, document.markup).find_all(body), _MOST_MARKS)
        ]
        when = describe_time(self._passage.time_s, time())
        self._search.display, app.editor.display = False, True
        app.push_mode(self)
        view = app.preview(
            text, f"{', '.join(self._passage.forks) or 'the text'} as of {when}", path=self._found.path
        )
        view.scroll_to_line(*(matches[0][0] if matches else (start, 0)), height_share=0.4)
        view.mark([(start, stop, "selected")], [(*match, "match") for match in matches])

    def actions(self) -> Sequence[Action]:
        editor = self._search.plait.editor
        page = max(1, editor.viewport.height - 2)
        return [
            Action("enter ctrl+y", "Bring the passage back where it stood", self._take, "bring back"),
            Action("f", "Fork from this version", self._fork, "fork"),
            Action("c", "Compare this version with the text", self._compare, "compare"),
            Action("escape", "Back to the results", self._back, "results"),
            Action("down", "Scroll down", partial(editor.wheel, 1)),
            Action("up", "Scroll up", partial(editor.wheel, -1)),
            Action("pagedown space", "Scroll down a page", partial(editor.wheel, page)),
            Action("pageup", "Scroll up a page", partial(editor.wheel, -page)),
        ]

    def _back(self) -> None:
        app = self._search.plait
        app.pop_mode(self)
        app.end_preview()
        self._search.display, app.editor.display = True, False

    async def _fork(self) -> None:
        app = self._search.plait
        version = self._passage.version
        line = self._found.holder(app).view(version).first_line_of_piece(self._passage.piece_index)
        if await fork(app, version):
            self._back()
            self._search.close()
            if app.desk and (chapter := self._found.chapter) and app.desk.has(chapter):
                app.desk.go_to(app, chapter)
            app.buffer_changed((line, 0))

    def _compare(self) -> Outcome:
        self._back()
        self._search.close()
        return compare_with(self._search.plait, self._passage.version, self._search.plait.whole)

    def _take(self) -> Outcome:
        self._back()
        return self._bring_back()

    def allows(self, command_id: str) -> bool:
        return command_id in ("help", "palette", "theme")
