"""Commands that send a file or a book to someone, and take their changes back."""

import gc
import os
import shlex
from argparse import Namespace
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from textwrap import shorten

from editor.book import Book
from editor.cli import output, progress
from editor.cli.open_books import opened_book
from editor.cli.open_documents import opened
from editor.document import Document
from editor.text.plurals import counted

_QUOTE_CHARS = 70


def _opened(path: str) -> AbstractContextManager[Book | Document]:
    return opened_book(path, changing=True) if os.path.isdir(path) else opened(path, changing=True)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """A novel is read into very many small tuples, and searching those for cycles is wasted time."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@_without_collecting()
def send(arguments: Namespace) -> None:
    with _opened(arguments.file) as draft, progress.shown("sending"):
        sent = draft.send(
            arguments.out, at=arguments.at, since=arguments.since, comments=not arguments.no_comments
        )
    output.say(sent.version)
    output.warn(f"wrote {arguments.out}; that version is named '{sent.name}'")
    for remark in sent.remarks:
        output.warn(remark)


@_without_collecting()
def receive(arguments: Namespace) -> None:
    with _opened(arguments.file) as draft, progress.shown("receiving"):
        received = draft.receive(
            arguments.returned, base=arguments.base, fork=arguments.fork, author=arguments.author or ""
        )
        base = draft.entry(received.base)
    output.say(received.fork)
    if not received.is_new:
        output.warn("this was received before")
    elif received.found_by == "text":
        label = f"'{base.names[0]}'" if base.names else base.id[: output.SHORT_ID_DIGITS]
        output.warn(
            f"by its text, it began from {label}, of {output.local_time(base.time_s)}; --base names another"
        )
    if received.is_new and received.authors:
        merge = shlex.join(["plait", "merge", arguments.file, received.fork])
        output.warn(f"changes by {', '.join(dict.fromkeys(received.authors))}; `{merge}` takes them all")
    elif received.is_new:
        output.warn("the text came back unchanged")
    for remark in received.remarks:
        output.warn(remark)
    if received.comments:
        output.warn(f"it has {counted(len(received.comments), 'comment')}")
    for what, quote in received.losses:
        words = " ".join(quote.split())
        shown = shorten(words, _QUOTE_CHARS, placeholder="…").rstrip("…") or words[:_QUOTE_CHARS]
        output.warn(f"not carried over: {what}" + (f": “{shown}{'…' * (shown != words)}”" if words else ""))
