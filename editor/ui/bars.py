"""The rows around the text: tabs, the status line and the footer."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.text.cells import cell_count
from editor.text.plurals import counted
from editor.text.visible import visible
from editor.ui.commands import COMMANDS, handler_of, key_label
from editor.ui.kit.modes import Outcome
from editor.ui.kit.surface import Surface, Tinted, cells, row
from editor.ui.tabs import Tab, tab_names

if TYPE_CHECKING:
    from editor.types import Comment

_HIDDEN_SIGN_CELLS = len(" ‹ 999•")
_SLOW_LINES = 100_000
_STATE_CELLS = len("   • unsaved · file holds  ")
# Most needed first: a narrow footer drops from the end.
_FOOTER_ORDER = (
    "help",
    "save",
    "quit",
    "chapters",
    "history",
    "fork",
    "next-tab",
    "palette",
    "wordings",
    "find",
)


class _Buttons(Surface):
    """A row whose parts can be clicked."""

    def __init__(self) -> None:
        super().__init__(height=1)
        self._buttons: list[tuple[int, Callable[[], Outcome]]] = []

    def lay_out(self, buttons: list[tuple[list[Tinted], Callable[[], Outcome]]]) -> list[Tinted]:
        parts: list[Tinted] = []
        self._buttons = []
        for label, press in buttons:
            parts += label
            self._buttons.append((cells(parts), press))
        return parts

    def click(self, x: int, y: int, count: int, shift: bool) -> Outcome:
        return next((press for stop_x, press in self._buttons if x < stop_x), lambda: None)()


class TabBar(_Buttons):
    """As many tabs as fit around the current one, and at each end the number that are hidden there."""

    def __init__(self) -> None:
        super().__init__()
        self._first = 0

    def draw(self, width: int, height: int) -> list[Strip]:
        app, names = self.plait, tab_names(self.plait.tabs)
        longest_cells = max(2, width - 2 * _HIDDEN_SIGN_CELLS - len("   • "))
        labels = [self._label(tab, _shortened(names[tab], longest_cells)) for tab in app.tabs]
        widths, current, count = list(map(cells, labels)), app.tabs.index(app.tab), len(labels)

        def fits(first: int, stop: int) -> bool:
            return sum(widths[first:stop]) + _HIDDEN_SIGN_CELLS * ((first > 0) + (stop < count)) <= width

        # The row scrolls only when it must, so that a tab stays under the mouse that chose it.
        first = min(self._first, current)
        while first < current and not fits(first, current + 1) and not fits(first, count):
            first += 1
        first = self._first = next((each for each in range(first) if fits(each, count)), first)
        stop = next((each for each in range(count, current + 1, -1) if fits(first, each)), current + 1)
        buttons: list[tuple[list[Tinted], Callable[[], Outcome]]] = [
            (labels[index], partial(self._choose, app.tabs[index])) for index in range(first, stop)
        ]
        if first:
            buttons.insert(0, (self._hidden_sign(f"‹ {first}", app.tabs[:first]), self._pick))
        if stop < count:
            sign = self._hidden_sign(f"{count - stop} ›", app.tabs[stop:])
            gap = width - sum(cells(label) for label, _ in buttons) - cells(sign)
            buttons.append(([(" " * gap, None), *sign], self._pick))
        return [row(width, self.palette.bar, self.lay_out(buttons))]

    def _hidden_sign(self, words: str, hidden: list[Tab]) -> list[Tinted]:
        unsaved = any(tab.has_unsaved_work for tab in hidden)
        return [(f" {words}{'•' if unsaved else ' '}", self.palette.key)]

    def _pick(self) -> Outcome:
        app = self.plait
        if app.modes:
            app.modes[-1].leave()
        return None if app.modes else handler_of("go-to-tab")(app)

    def _label(self, tab: Tab, name: str) -> list[Tinted]:
        app, palette = self.plait, self.palette
        unsaved = "•" if tab.has_unsaved_work else " "
        current = palette.chosen if palette.name == "mono" else palette.text + palette.title
        return [(f"  {name} {unsaved} ", current if tab is app.tab else palette.faint)]

    def _choose(self, tab: Tab) -> None:
        app = self.plait
        if app.modes:
            app.modes[-1].leave()
        if not app.modes:
            app.switch_to(tab)


class StatusLine(Surface):
    """The file, the fork, whether the file holds it, the position, the word count and the encoding."""

    def __init__(self) -> None:
        super().__init__(height=1)
        self.is_counting = False
        self._announcement = ""

    def announce(self, words: str, *, is_slow: bool = False) -> None:
        """Say what is about to hold up the screen, if the text is big enough for that to show."""
        if is_slow or self.plait.buffer.line_count > _SLOW_LINES:
            self._announcement = words
            self.repaint(at_once=True)
            self._announcement = ""

    def draw(self, width: int, height: int) -> list[Strip]:
        app, palette = self.plait, self.palette
        if self._announcement:
            return [row(width, palette.status, [(f" {self._announcement}", palette.warning)])]
        if progress := app.dispatcher.progress:
            title, share = progress
            return [row(width, palette.status, [(f" {title}… {share:.0%}", palette.warning)])]
        holds_other = app.document.file_fork not in (None, app.buffer.fork)
        # Three long names must still leave room to say which fork the file holds.
        name_cells = (width - _STATE_CELLS) // 3 if holds_other else width // 3
        name = app.preview_name or app.tab.file_name
        left: list[Tinted] = [(f" {_shortened(name, name_cells)}  ", palette.title)]
        if app.preview_label is not None:
            return [
                row(
                    width,
                    palette.status,
                    [*left, (app.preview_label, palette.warning)],
                    [(" read-only ", palette.faint)],
                )
            ]
        left += [
            (_shortened(app.buffer.fork, name_cells), palette.accent),
            ("  ", None),
            *self._file_state(name_cells),
        ]
        if app.modes and (remark := app.modes[-1].remark()):
            name = _shortened(app.modes[-1].file_name() or name, name_cells)
            return [row(width, palette.status, [(f" {name}  ", palette.title), (remark, palette.warning)])]
        if not app.tab.place.selection and (comment := app.comment_marks.at_cursor()):
            return [self._comment_row(width, left, comment)]
        if today := app.today.words:
            tint = palette.good if today[0] >= today[1] else palette.faint
            left.append((f"  today {today[0]:,}/{today[1]:,}", tint))
        words, selection = app.buffer.word_count(), app.tab.place.selection
        selected = app.buffer.words_between(*selection) if selection and words is not None else None
        self.is_counting = words is None
        line, column = app.cursor
        selected_of = "" if selected is None else f"{selected:,} of "
        figures = [
            f"{line + 1}:{column + 1}",
            "counting…" if words is None else selected_of + counted(words, "word"),
            app.buffer.encoding.label + {"\r\n": " CRLF", "\r": " CR"}.get(app.buffer.newline, ""),
        ]
        if app.desk and words is not None:
            total = app.desk.words
            figures[1] += ", book " + ("…" if total is None else f"{total:,}")
            if cells(left) + len("  ".join(figures[:2])) + 3 > width:
                del figures[0]
        while figures and cells(left) + len("  ".join(figures)) + 3 > width:
            figures.pop()
        return [row(width, palette.status, left, [("  ".join(["", *figures]) + " ", palette.faint)])]

    def _comment_row(self, width: int, left: list[Tinted], comment: "Comment") -> Strip:
        """In place of the figures, and on a narrow screen of the names too."""
        palette, said = self.palette, comment.thread[-1]
        parts: list[Tinted] = [
            (f" {said.author}{', on words now gone' * comment.is_adrift}: ", palette.accent),
            (" ".join(said.text.split()), None),
        ]
        if cells(left) + cells(parts) + 2 > width:
            left = [(" •", palette.warning)] * self.plait.tab.has_unsaved_work
        else:
            left = [*left, (" ", None)]
        return row(width, palette.status, [*left, *parts])

    def _file_state(self, name_cells: int) -> list[Tinted]:
        document, buffer, palette = self.plait.document, self.plait.buffer, self.palette
        facts: list[Tinted] = []
        if (share := document.read_ahead.share_done) is not None:
            facts.append((f"{document.read_ahead.task}… {share:.0%}", palette.warning))
        if document.has_unsaved_work(buffer):
            others = self.plait.desk and self.plait.desk.unsaved_elsewhere
            facts.append((f"• {others + 1:,} unsaved" if others else "• unsaved", palette.warning))
        if document.file_fork and document.file_fork != buffer.fork:
            facts.append((f"file holds {_shortened(document.file_fork, name_cells)}", palette.warning))
        if not facts and (desk := self.plait.desk) and desk.unsaved_elsewhere:
            facts.append((f"• {desk.unsaved_elsewhere:,} unsaved", palette.warning))
        if not facts:
            facts.append(("saved" if document.is_saved(buffer) else "not in a file yet", palette.faint))
        if document.read_only:
            facts.append(("read-only", palette.faint))
        if not document.keeps_history:
            facts.append(("no history", palette.bad if document.history_error else palette.faint))
        if state := self.plait.syncing.state():
            facts.append((state, palette.warning if state.startswith("sync ") else palette.faint))
        return [part for fact in facts for part in ((" · ", palette.faint), fact)][1:]


def _shortened(name: str, most_cells: int) -> str:
    """The end of a name, which is what tells drafts apart."""
    name = visible(name)
    if most_cells < 2 or cell_count(name) <= most_cells:
        return name
    return "…" + next(name[at:] for at in range(len(name) + 1) if cell_count(name[at:]) < most_cells)


class Footer(_Buttons):
    """The keys that apply now: the top mode's labelled actions, or the editor's main commands."""

    def draw(self, width: int, height: int) -> list[Strip]:
        app, palette = self.plait, self.palette
        hints: list[tuple[str, str, Callable[[], Outcome]]] = []
        if app.dispatcher.progress:
            hints = [("escape", "cancel", lambda: None)]
        elif app.modes:
            hints = [
                (action.keys.split()[0], action.label, action.run)
                for action in app.modes[-1].actions()
                if action.label
            ]
        if not app.dispatcher.progress:
            for command_id in ("help",) if app.modes else _FOOTER_ORDER:
                keys = app.keymap.keys_for(command_id)
                if {"next-tab": len(app.tabs) == 1, "chapters": not app.desk}.get(command_id):
                    continue
                if keys and (not app.modes or app.modes[-1].allows(command_id)):
                    hints.append((keys[0], COMMANDS[command_id].label, partial(self._run, command_id)))
        buttons: list[tuple[list[Tinted], Callable[[], Outcome]]] = [
            ([(f" {key_label(key, short=True)}", palette.key), (f" {label} ", palette.faint)], press)
            for key, label, press in hints
        ]
        while len(buttons) > 1 and sum(cells(label) for label, _ in buttons) > width:
            # In a mode, F1 stays: it lists the keys that had to go.
            del buttons[-2 if app.modes and hints[-1][1] == "help" else -1]
        return [row(width, palette.text, self.lay_out(buttons))]

    def _run(self, command_id: str) -> Outcome:
        return handler_of(command_id)(self.plait)
