"""Textual's link to the terminal: input, size and job control, all on the event loop's one thread."""

import asyncio
import os
import select
import signal
from collections.abc import Iterable
from time import monotonic
from typing import TYPE_CHECKING, Any, cast

from textual import events
from textual.driver import Driver
from textual.geometry import Size
from textual.message import Message
from textual.messages import TerminalSupportsSynchronizedOutput

from editor.ui.terminal.input_reader import InputReader, ModeReport
from editor.ui.terminal.tty import ALT_SENDS_ESCAPE, INPUT, SYNCHRONIZED_OUTPUT, Tty

if TYPE_CHECKING:
    from editor.ui.terminal.terminal_app import TerminalApp

_EXIT_PATIENCE_S, _SIGNAL_PATIENCE_S = 10.0, 0.5
# Long enough for a signal that has been sent to be handled.
_SIGNAL_DELAY_S = 0.03
_TOGETHER_S = 0.01
# A shell's `fg` sends no signal to a job that is running.
_FOREGROUND_POLL_S = 0.05


class TerminalDriver(Driver):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._tty = Tty()
        self._reader = InputReader()
        self._size = self._tty.size
        self._input_timer: asyncio.TimerHandle | None = None
        self._foreground_timer: asyncio.TimerHandle | None = None
        self._signalled_s: dict[int, float] = {signal.SIGTSTP: 0.0, signal.SIGCONT: 0.0}
        self._is_over = self._is_muted = self._shows_cursor = False

    def start_application_mode(self) -> None:
        self._loop.add_signal_handler(signal.SIGWINCH, self._send_size)
        for number in self._signalled_s:
            signal.signal(number, self._on_job_signal)
        self._send_size()
        self._take()

    def disable_input(self) -> None:
        self._loop.remove_reader(INPUT)
        for timer in self._input_timer, self._foreground_timer:
            if timer:
                timer.cancel()

    def stop_application_mode(self) -> None:
        self._is_over = True
        self._loop.remove_signal_handler(signal.SIGWINCH)
        for number in self._signalled_s:
            signal.signal(number, signal.SIG_DFL)
        self._release(_EXIT_PATIENCE_S)
        self._tty.discard_input()

    def send_message(self, message: Message) -> None:
        self._app.post_message(message)

    def write(self, data: str) -> None:
        if not self._is_muted:
            self._tty.write(data)

    def show_cursor(self, shown: bool) -> None:
        if shown != self._shows_cursor:
            self._shows_cursor = shown
            self.write("\x1b[?25h" if shown else "\x1b[?25l")

    def mute(self) -> None:
        """Paint no more."""
        self._is_muted = True

    def restore_now(self) -> None:
        """Put the terminal back, without waiting long for one that is not reading."""
        self._release(_SIGNAL_PATIENCE_S)

    # Job control

    async def suspend(self) -> bool:
        """Stop the whole job, git too if it started us, until the shell continues it.

        False if no shell could: the system then ignores the request.
        """
        cast("TerminalApp", self._app).before_stop()
        self._release(_EXIT_PATIENCE_S)
        began_s = monotonic()
        signal.signal(signal.SIGTSTP, signal.SIG_DFL)
        os.killpg(0, signal.SIGTSTP)
        signal.signal(signal.SIGTSTP, self._on_job_signal)
        self._take()
        await asyncio.sleep(_SIGNAL_DELAY_S)
        return self._signalled_s[signal.SIGCONT] > began_s

    def _on_job_signal(self, number: int, frame: object) -> None:
        """Runs between any two bytecodes, so it leaves the work to the loop."""
        self._signalled_s[number] = monotonic()
        self._loop.call_soon_threadsafe(self._follow_signals)

    @property
    def _must_stop(self) -> bool:
        """Signals that come together may be handled in either order. Running on is the safer reading."""
        return self._signalled_s[signal.SIGTSTP] > self._signalled_s[signal.SIGCONT] + _TOGETHER_S

    def _follow_signals(self) -> None:
        if self._is_over:
            return
        if not self._must_stop:
            self._take()
            return
        self._release(_SIGNAL_PATIENCE_S)
        cast("TerminalApp", self._app).before_stop()
        # A SIGCONT may have come meanwhile, and no second one would follow.
        if self._must_stop:
            os.kill(os.getpid(), signal.SIGSTOP)
            self._signalled_s[signal.SIGCONT] = monotonic()

    def _take(self) -> None:
        """Take the terminal and paint afresh, as soon as we are in the foreground."""
        self.disable_input()
        if not self._tty.is_foreground:
            self._release(_SIGNAL_PATIENCE_S)
            self._foreground_timer = self._loop.call_later(_FOREGROUND_POLL_S, self._take)
            return
        self._tty.take()
        self._shows_cursor = False
        self._loop.add_reader(INPUT, self._read)
        self._deliver(())
        if self._app.screen_stack:
            self._send_size()
            self._app.screen.refresh()

    def _release(self, patience_s: float) -> None:
        self.disable_input()
        self._tty.release(patience_s)

    # Input

    def _send_size(self) -> None:
        self._size = self._tty.size
        self.send_message(events.Resize(Size(*self._size), Size(*self._size)))

    def _read(self) -> None:
        if not self._tty.is_foreground:
            self._take()
            return
        # What woke us may have gone to the shell, if we were stopped since.
        if not select.select([INPUT], [], [], 0)[0]:
            return
        try:
            data = os.read(INPUT, 1 << 16)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if data:
            self._deliver(self._reader.feed(data))
        else:
            # The terminal has gone, whether or not anyone says so.
            self.disable_input()
            os.kill(os.getpid(), signal.SIGHUP)

    def _deliver(self, messages: Iterable[Message]) -> None:
        for message in messages:
            if not isinstance(message, ModeReport):
                self.process_message(message)
            elif message.mode == SYNCHRONIZED_OUTPUT:
                self.send_message(TerminalSupportsSynchronizedOutput())
            elif message.mode == ALT_SENDS_ESCAPE and not message.is_on:
                self._tty.note_eighth_bit_alt()
        if self._input_timer:
            self._input_timer.cancel()
        if patience_s := self._reader.patience_s:
            self._input_timer = self._loop.call_later(patience_s, self._deliver, self._reader.give_up())
