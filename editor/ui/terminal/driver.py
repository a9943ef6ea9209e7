"""Textual's link to the terminal: input, size and job control, all on the event loop's one thread."""

import asyncio
import os
import select
import signal
from collections.abc import Iterable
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
# A shell's `fg` sends no signal to a job that is running.
_FOREGROUND_POLL_S = 0.05


class TerminalDriver(Driver):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._tty = Tty()
        self._reader = InputReader()
        self._size = self._tty.size
        self._input_timer: asyncio.TimerHandle | None = None
        self._job_timer: asyncio.TimerHandle | None = None
        self._was_continued = self._is_muted = self._shows_cursor = False

    def start_application_mode(self) -> None:
        self._loop.add_signal_handler(signal.SIGWINCH, self._send_size)
        self._loop.add_signal_handler(signal.SIGTSTP, self._on_stop)
        self._loop.add_signal_handler(signal.SIGCONT, self._on_continue)
        self._send_size()
        self._take()

    def disable_input(self) -> None:
        self._loop.remove_reader(INPUT)
        for timer in self._input_timer, self._job_timer:
            if timer:
                timer.cancel()

    def stop_application_mode(self) -> None:
        for number in signal.SIGWINCH, signal.SIGTSTP, signal.SIGCONT:
            self._loop.remove_signal_handler(number)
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
        self._was_continued = False
        self._loop.remove_signal_handler(signal.SIGTSTP)
        os.killpg(0, signal.SIGTSTP)
        self._loop.add_signal_handler(signal.SIGTSTP, self._on_stop)
        self._take()
        await asyncio.sleep(_SIGNAL_DELAY_S)
        return self._was_continued

    def _on_stop(self) -> None:
        self._release(_SIGNAL_PATIENCE_S)
        cast("TerminalApp", self._app).before_stop()
        # Not at once: a SIGCONT may have come meanwhile, and no second one would follow.
        self._job_timer = self._loop.call_later(_SIGNAL_DELAY_S, os.kill, os.getpid(), signal.SIGSTOP)

    def _on_continue(self) -> None:
        self._was_continued = True
        self._take()

    def _take(self) -> None:
        """Take the terminal and paint afresh, as soon as we are in the foreground."""
        self.disable_input()
        if not self._tty.is_foreground:
            self._release(_SIGNAL_PATIENCE_S)
            self._job_timer = self._loop.call_later(_FOREGROUND_POLL_S, self._take)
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
                self._tty.found_alt_off = True
        if self._input_timer:
            self._input_timer.cancel()
        if patience_s := self._reader.patience_s:
            self._input_timer = self._loop.call_later(patience_s, self._deliver, self._reader.give_up())
