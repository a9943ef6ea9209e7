"""`plait show`."""

from argparse import Namespace

from editor.cli import output
from editor.cli.documents import opened
from editor.text import encodings


def show(arguments: Namespace) -> None:
    wanted = None if arguments.encoding is None else encodings.named(arguments.encoding)
    with opened(arguments.file) as document:
        text = document.view(arguments.at)
        if arguments.at is None and document.has_unsaved_work():
            output.warn(f"this includes work on '{document.buffer.fork}' that is not saved in the file")
        # Whole before any is written: a fault must not leave half a text in a redirected file.
        chunks = list(encodings.encode(text.chunks(), wanted or document.encoding(arguments.at)))
        if output.is_terminal():
            shown = text.text()
            output.write_text(shown if not shown or shown[-1] in "\r\n" else shown + "\n")
            return
    output.write_bytes(chunks)
