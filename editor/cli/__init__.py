"""The `plait` command. A subcommand's code is imported only when it runs, and Textual only for the editor."""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from editor.cli import output
from editor.cli.parser import parse
from editor.errors import PlaitError

__all__ = ["main"]

_ERROR = 2
# What a shell reports for a process that SIGINT or SIGPIPE ended.
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line. Returns 0 on success, 1 for conflicts or no match, and 2 for an error."""
    if argv is None and sys.getfilesystemencoding() == "ascii" and not "".join(sys.argv).isascii():
        # The arguments were not decoded, so a search for "café" would find nothing and not say why.
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    try:
        status = _run(list(sys.argv[1:] if argv is None else argv))
        output.flush()
    except KeyboardInterrupt:
        _drop_output()
        return _INTERRUPTED
    except BrokenPipeError:
        _drop_output()
        return _PIPE_CLOSED
    except PlaitError as error:
        output.warn(str(error))
        return _ERROR
    except OSError as error:
        _drop_output()
        output.warn(f"{error.filename or 'cannot go on'}: {error.strerror or error}")
        return _ERROR
    except Exception as error:
        _report_fault(error)
        return _ERROR
    finally:
        if (
            argv is None
        ):  # the process is ending, and its last collections would take a sixth of a short command
            gc.freeze()
    return status


def _run(words: list[str]) -> int:
    try:
        run, arguments = parse(words)
    except SystemExit:  # argparse's way out after --help
        return 0
    return run(arguments) or 0


def _drop_output() -> None:
    """Python would try the unwritten output again on its way out, and complain."""
    if sys.__stdout__ is not None and sys.stdout is sys.__stdout__:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno())


def _report_fault(error: Exception) -> None:
    """Say where it happened and its type, but not its message, which may quote the user's text."""
    import traceback

    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = f"{os.path.basename(frame.filename)}:{frame.lineno}"
    output.warn(f"stopped because of a fault of its own ({type(error).__name__} at {place})")
