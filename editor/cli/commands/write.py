"""Commands that add to a history. Each prints the id of the version, once that is on disk."""

import os
from argparse import Namespace
from contextlib import ExitStack

from editor.cli import output, progress
from editor.cli.open_documents import opened, require_known
from editor.document import Document
from editor.errors import BadRequest
from editor.text.lines import Lines
from editor.text.plurals import counted, numbered_lines

_EXCERPT_CHARS = 300
_TITLES_SHOWN = 6


def snapshot(arguments: Namespace) -> None:
    with opened(arguments.file, changing=True) as document:
        version = document.file_version()
        if arguments.name is not None:
            document.name(arguments.name, at=version)
    output.say(version)


def name(arguments: Namespace) -> None:
    with opened(arguments.file, changing=True) as document:
        version = document.name(arguments.name, at=arguments.at)
    output.say(version)


def fork(arguments: Namespace) -> None:
    with opened(arguments.file, changing=True) as document:
        version = document.fork(arguments.name, at=arguments.at).head
    output.say(version)


def switch(arguments: Namespace) -> None:
    with opened(arguments.file, changing=True) as document:
        buffer = document.open_fork(arguments.fork)
        if document.file_fork != buffer.fork or not document.is_saved():
            document.require_savable(buffer, buffer.encoding)
            document.save()
            document.archive_fork(buffer.fork, archived=False)
    output.say(buffer.head)


def restore(arguments: Namespace) -> None:
    with opened(arguments.file, changing=True) as document:
        source = document.resolve(arguments.rev)
        with document.changing() as change:
            change.foresee(document.view(source), document.encoding(source))
            version = document.restore(source)
    output.say(version)


def splice(arguments: Namespace) -> None:
    with ExitStack() as stack:
        require_known(arguments.file)
        other = None
        if arguments.from_file is not None and not _is_same_path(arguments.from_file, arguments.file):
            other = stack.enter_context(opened(arguments.from_file))
        document = stack.enter_context(opened(arguments.file, changing=True))
        if arguments.into is not None:
            document.open_fork(arguments.into)  # from which a REV such as a time is counted
        origin = other or document
        source = origin.resolve(arguments.rev)
        lines = origin.lines_of(section=arguments.section, paragraphs=arguments.paragraphs, at=source)
        version, remark = splice_into(document, arguments.into, other, source, lines, arguments.after)
    if remark:
        output.warn(remark)
    output.say(version)


def splice_into(
    document: Document, fork: str | None, other: Document | None, source: str, lines: Lines, after: int | None
) -> tuple[str, str]:
    """After that paragraph, or else in place of the counterpart. Returns the version and a remark."""
    with document.changing(fork) as change:
        onto = (
            document.counterpart(source, lines, other=other)
            if after is None
            else _place_after(document, after)
        )
        change.foresee(document.preview_splice(source, lines, onto, other=other))
        remark = _replaced(document, onto)
        return document.splice(source, lines, onto, other=other), remark


def merge(arguments: Namespace) -> int:
    with opened(arguments.file, changing=True) as document:
        change = document.changing(arguments.into)
        source, before, target = document.resolve(arguments.rev), document.commit(), document.buffer.fork
        with progress.shown("comparing"):
            conflicts = document.conflicts(source)
        if conflicts:
            for conflict in conflicts:
                output.say_styled((f"conflict at line {conflict.line + 1}: {conflict.reason}", "heading"))
                for clash in conflict.clashes:
                    say_sides({target: clash.mine, arguments.rev: clash.theirs})
            total = counted(len(conflicts), "conflict")
            output.warn(f"{total}, so nothing was changed; merge in the editor to choose between them")
            return 1
        with progress.shown("merging"), change:
            change.foresee(document.view(source))
            version = document.merge(source)
    if version == before:
        output.warn(f"'{target}' already has all of '{arguments.rev}'")
    output.say(version)
    return 0


def _place_after(document: Document, paragraph_number: int) -> Lines:
    count = document.view().paragraph_count
    if paragraph_number > count:
        raise BadRequest(f"there is no paragraph {paragraph_number}: --after takes 0 (the top) to {count}")
    return document.lines_of(paragraphs=(paragraph_number, paragraph_number))


def _replaced(document: Document, onto: Lines) -> str:
    """Which lines a splice takes the place of, and the headings among them."""
    start, stop = onto[0], min(onto[1], document.view().end[0] + bool(document.view().end[1]))
    if start >= stop:
        return ""
    titles = [f'"{each.title}"' for each in document.sections() if start <= each.first_line < stop]
    headings = ", ".join(titles[:_TITLES_SHOWN]) + ", …" * (len(titles) > _TITLES_SHOWN)
    return f"replaced {numbered_lines(start, stop)}" + f" ({headings})" * bool(titles)


def _is_same_path(one: str, other: str) -> bool:
    return os.path.realpath(one) == os.path.realpath(other)


def say_sides(sides: dict[str, str]) -> None:
    """Each text from just before where they part, so that the difference is in view."""
    texts = {label: " ".join(text.split()) for label, text in sides.items()}
    shared = os.path.commonprefix(list(texts.values()))  # noqa: RUF071 (these are not paths)
    start = shared.rfind(" ", 0, max(0, len(shared) - _EXCERPT_CHARS // 3)) + 1
    for label, text in texts.items():
        excerpt = "…" * (start > 0) + text[start : start + _EXCERPT_CHARS]
        output.say(f"  {label}: {excerpt or '(nothing)'}" + "…" * (len(text) > start + _EXCERPT_CHARS))
