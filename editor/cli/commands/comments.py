"""`plait comments`, for a file or a book."""

import os
from argparse import Namespace

from editor.cli import output
from editor.cli.open_books import opened_book
from editor.cli.open_documents import opened
from editor.types import Comment, Reply

_QUOTE_CHARS = 70


def comments(arguments: Namespace) -> None:
    path = arguments.file
    with opened_book(path) if os.path.isdir(path) else opened(path) as whole:
        found = [
            each._replace(file=each.file or os.path.basename(path)) for each in whole.comments(arguments.at)
        ]
    if arguments.json:
        output.say_json(map(_as_json, found))
        return
    for at, each in enumerate(found):
        quote = " ".join(each.quote.split())
        quote = f"“{quote[:_QUOTE_CHARS]}{'…' * (len(quote) > _QUOTE_CHARS)}”" if quote else ""
        states = "  (not in the text)" * each.is_adrift + "  (resolved)" * each.resolved
        output.write_text("\n" * bool(at))
        output.say_styled(
            (f"{each.file}:{each.start[0] + 1}: ", "heading"), (quote, "plain"), (states, "faint")
        )
        for depth, said in enumerate(each.thread):
            indent = "    " if depth else "  "
            first, *rest = said.text.splitlines() or [""]
            output.say_styled((f"{indent}{said.author}: ", "heading"), (first, "plain"))
            for line in rest:
                output.say(f"{indent}  {line}")


def _said(said: Comment | Reply) -> dict[str, object]:
    time = None if said.time_s is None else output.iso_time(said.time_s)
    return {"text": said.text, "author": said.author, "time": time}


def _as_json(comment: Comment) -> dict[str, object]:
    return {
        "file": comment.file,
        "line": comment.start[0] + 1,
        "column": comment.start[1] + 1,
        "quote": comment.quote,
        **_said(comment),
        "resolved": comment.resolved,
        "adrift": comment.is_adrift,
        "replies": [_said(each) for each in comment.replies],
        "id": comment.id,
    }
