"""Text from a pipe, as an unnamed buffer."""

from contextlib import ExitStack

from editor.document import Document
from editor.errors import CannotOpen
from editor.text import encodings


def open_piped(data: bytes, history: bool | None, encoding_name: str | None) -> Document:
    """A document that would save as exactly `data`. Raises CannotOpen if that is not text."""
    try:
        encoding = encodings.named(encoding_name, data) if encoding_name else encodings.detect(data)
        text = encodings.decode(data, encoding)
    except CannotOpen as error:
        raise CannotOpen(f"standard input: {error}") from None
    with ExitStack() as passed_over:
        # Unnamed text that was kept for later comes back first, and must stay as it is.
        while (document := Document.open(None, history=history)).buffer.end != (0, 0):
            passed_over.callback(document.close)
    if encoding != document.encoding():
        document.buffer.set_encoding(encoding)
    document.edit((0, 0), (0, 0), text)
    document.commit()
    return document
