"""Outside edits on screen: the cursor keeps its word, and a clash opens the merge at a fit moment."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

from editor.ui.kit.modes import Action, Mode, Outcome

if TYPE_CHECKING:
    from editor.types import Clash, Text
    from editor.ui.app import PlaitApp
    from editor.ui.tabs import Tab

QUIET_POLLS = 6
"""How long the keys must have rested before the merge opens by itself."""
WARY_POLLS = 6
"""How long after that its keys may yet turn out to be typing."""
HELD_POLLS = 3
"""How long a letter that would leave the merge's own screen waits for the rest of a word."""


@contextmanager
def keeping_places(app: "PlaitApp") -> Iterator[None]:
    """Whatever changes a tab's text meanwhile, its cursor, selection and scroll stay at their words."""
    before = [(tab, tab.buffer.change_count, tab.buffer.snapshot()) for tab in app.tabs]
    viewport = app.editor.viewport
    viewport.sync()
    row = viewport.row_of(app.cursor) if viewport.place is app.tab.place else None
    was_at_top = viewport.place.top == (0, 0)  # then show what was added above, if there is room
    try:
        yield
    finally:
        for tab, change_count, old in before:
            if tab.buffer.change_count != change_count:
                carry_place(tab, old)
                if tab is app.tab and row is not None:
                    viewport.sync()
                    viewport.put(tab.cursor, max(row, viewport.height // 2) if was_at_top else row)


def carry_place(tab: "Tab", old: "Text") -> None:
    """Move a place that is still in terms of the text `old` to the same words of the tab's buffer."""
    from editor.ui.view.carried_position import Carrier

    place, carry = tab.place, Carrier(old, tab.buffer).carry
    place.cursor, place.goal_x = carry(place.cursor), None
    place.top = carry(place.top)
    place.anchor = place.anchor and carry(place.anchor)


class Clashes:
    """Tells of each clash at once, and opens the merge for it once, when the writer has paused."""

    def __init__(self, app: "PlaitApp") -> None:
        self._app = app
        self._told: set[Clash] = set()
        self._offered: set[Clash] = set()
        self._open: tuple[Clash, Mode] | None = None
        self._wary: _WaryKeys | None = None

    def watch(self, quiet_polls: int) -> bool:
        """Call after each poll. Returns whether the screen has changed."""
        app = self._app
        clashes = {document.clash: document for document in app.documents if document.clash}
        has_changed = self._close_if_needless(list(clashes))
        if self._wary and self._wary.has_expired():
            self._wary.stand_down()
            self._wary = None
        for clash, document in clashes.items():
            if clash not in self._told and document.path:
                news = f"{document.path.name} was changed outside plait where you have unsaved work."
                app.warn(f"{news} Both texts are safe, and the merge opens when you pause.")
                has_changed = True
            is_wanted = clash not in self._offered and clash.buffer is app.buffer
            if is_wanted and not app.modes and quiet_polls >= QUIET_POLLS:
                app.dispatcher.run(partial(self._open_unasked, clash))
        self._told = set(clashes)
        self._offered &= self._told
        return has_changed

    def leave_to_writer(self) -> None:
        """The writer is being asked what to do, so the merge must not open by itself afterwards."""
        if clash := self._app.document.clash:
            self._offered.add(clash)
            self._told.add(clash)

    async def merge(self) -> None:
        """Merge what the file holds into the current tab, asking where need be."""
        from editor.ui.screens.merge.screen import merge_with

        app, depth = self._app, len(self._app.modes)
        self.leave_to_writer()
        version, fork = app.document.file_version(), app.document.file_fork
        await merge_with(app, fork if fork and app.document.resolve(fork) == version else version)
        if len(app.modes) > depth and app.document.clash:
            self._open = app.document.clash, app.modes[-1]

    async def _open_unasked(self, clash: "Clash") -> None:
        app = self._app
        await self.merge()
        if self._open:
            app.notices.clear()
            app.tell(f"{app.tab.file_name} was changed outside plait. Esc leaves this until you save.")
            self._wary = _WaryKeys(app, self._open[1], partial(self._offered.discard, clash))
            app.push_mode(self._wary)

    def _close_if_needless(self, clashes: "list[Clash]") -> bool:
        """The file may have been put back, or changed to a text that has merged."""
        app = self._app
        if self._open and self._open[1] not in app.modes:
            self._open = None
        if self._open is None or any(clash.buffer is self._open[0].buffer for clash in clashes):
            return False
        if self._wary:
            app.pop_mode(self._wary)
        if app.modes[-1] is not self._open[1]:
            return False
        _close(self._open[1])
        return True


class _WaryKeys(Mode):
    """Stands over a merge that has just opened by itself. Keys that turn out to be words go to the text."""

    def __init__(self, app: "PlaitApp", screen: Mode, offer_again: Callable[[], None]) -> None:
        self._app, self._screen, self._offer_again = app, screen, offer_again
        self._typed = ""
        self._polls = 0
        self._held: Action | None = None
        self.mode_title = screen.mode_title

    def has_expired(self) -> bool:
        self._polls += 1
        return self._polls > (HELD_POLLS if self._held else WARY_POLLS)

    def stand_down(self) -> None:
        is_on_top = self._app.modes[-1:] == [self]
        self._app.pop_mode(self)
        if self._held and is_on_top:
            self._app.dispatcher.run(self._held.run)

    def actions(self) -> Sequence[Action]:
        own = [action._replace(run=partial(self._run, action)) for action in self._screen.actions()]
        return own if self._typed and not self._held else [Action("backspace", "", self._rub_out), *own]

    def allows(self, command_id: str) -> bool:
        return self._screen.allows(command_id)

    def remark(self) -> str:
        return self._screen.remark()

    def type_text(self, text: str) -> None:
        from editor.ui.actions.edit import insert_pasted

        self._app.pop_mode(self)
        _close(self._screen)
        self._offer_again()
        self._app.notices.clear()
        if self._typed + text:
            insert_pasted(self._app, self._typed + text)

    def _rub_out(self) -> None:
        from editor.ui.actions.edit import delete_left

        self.type_text("")
        delete_left(self._app)

    def _run(self, action: Action) -> Outcome:
        app, character = self._app, self._app.dispatcher.character
        is_undecided = self._held is not None or not self._typed
        if action.keys == "enter" and is_undecided:
            self.type_text("\n")
        elif character and (self._held or character == " "):
            self.type_text(character)
        elif character and action.keys == "e":
            # Unlike a choice, this could not be taken back: the next letters would go into the wording.
            self._typed, self._held, self._polls = self._typed + character, action, 0
        else:
            app.pop_mode(self)
            self._held = None
            outcome = action.run()
            if character and app.modes[-1:] == [self._screen]:
                self._typed, self._polls = self._typed + character, 0
                app.push_mode(self)
            return outcome
        return None


def _close(screen: Mode) -> None:
    from editor.ui.kit.cards import CardList

    assert isinstance(screen, CardList)
    screen.close()
