"""`plait merge-file`: three plain files and no history, so that git can use it as a merge driver."""

import os
from argparse import Namespace
from typing import Any

from editor.cli import output
from editor.diff.merge.markers import Markers, merge_texts
from editor.disk import files
from editor.errors import BadRequest, CannotEncode, CannotOpen
from editor.markup.markup import Markup
from editor.markup.registry import markup_of, named
from editor.text import encodings
from editor.text.encodings import Encoding
from editor.text.plurals import counted

_MAX_MARKER_CHARS = 1000


def merge_file(arguments: Namespace) -> int:
    paths, labels = [arguments.ours, arguments.base, arguments.theirs], arguments.labels or []
    if len(labels) > len(paths):
        raise BadRequest("give at most three labels: for OURS, BASE and THEIRS")
    if arguments.marker_size > _MAX_MARKER_CHARS:
        raise BadRequest(f"--marker-size can be at most {_MAX_MARKER_CHARS}")
    labels += paths[len(labels) :]
    contents = [_read(path) for path in paths]
    found = _encodings_of(paths, contents)
    ours, base, theirs = map(encodings.decode, contents, found)
    # As with the words, whichever side changed the encoding has its way.
    choices = [found[2], found[0]] if found[0] == found[1] else [found[0], found[2]]
    ours_label, base_label, theirs_label = (_fitted(label, choices[0]) for label in labels)
    markers = Markers(
        ours_label, theirs_label, base_label if arguments.diff3 else None, arguments.marker_size
    )
    merged = merge_texts(
        base, ours, theirs, markers, arguments.favoured, _markup(arguments.path, paths, labels)
    )
    try:
        chunks = list(encodings.encode([merged.text], choices[0]))
    except CannotEncode:
        chunks = list(encodings.encode([merged.text], choices[1]))
        output.warn(f"{choices[0].label} cannot hold the result, so it is in {choices[1].label}")
    if not arguments.stdout:
        files.write_file(arguments.ours, chunks)
    elif output.is_terminal():
        output.write_text(merged.text)
    else:
        output.write_bytes(chunks)
    if merged.conflict_count and not arguments.quiet:
        output.warn(f"{counted(merged.conflict_count, 'conflict')}, marked in the text")
    return 1 if merged.conflict_count else 0


def _markup(path: str | None, paths: list[str], labels: list[str]) -> Markup[Any]:
    """By the name that was given; or else by the files' own, or the labels, if their suffixes agree."""
    if path:
        return markup_of(os.path.basename(path))
    for group in paths, labels:
        found = {markup_of(os.path.basename(name)) for name in group if os.path.splitext(name)[1]}
        if len(known := {markup for markup in found if markup.is_known}) == 1:
            return known.pop()
    # Files that share a suffix of no known format may be source code, in which every line end counts.
    suffixes = {os.path.splitext(name)[1] for name in paths}
    return named("unknown" if len(suffixes) == 1 and "" not in suffixes else "unnamed")


def _read(path: str) -> bytes:
    if path == os.devnull:
        return b""
    contents = files.read_file(path)
    if contents is None:
        raise CannotOpen(f"there is no file '{path}'")
    return contents[0]


def _encodings_of(paths: list[str], contents: list[bytes]) -> list[Encoding]:
    """Files in a code page share one guess, or equal bytes would read as different letters."""
    found = []
    for path, data in zip(paths, contents, strict=True):
        try:
            found.append(encodings.detect(data))
        except CannotOpen as error:
            raise CannotOpen(f"{path}: {error}") from None
    legacy = [index for index, encoding in enumerate(found) if not encoding.codec.startswith("utf")]
    if len({found[index] for index in legacy}) > 1:
        shared = encodings.detect(b"\n".join(contents[index] for index in legacy))
        found = [shared if index in legacy else encoding for index, encoding in enumerate(found)]
    return found


def _fitted(label: str, encoding: Encoding) -> str:
    return label.encode(encoding.codec, "replace").decode(encoding.codec)
