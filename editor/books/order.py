"""Which of a folder's files are its chapters, and in what order."""

import posixpath
import re
from collections.abc import Callable, Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

from editor.books.folder import MOST_FILES
from editor.disk.names import composed
from editor.disk.settings import SETTINGS
from editor.shape.shape import is_member_path
from editor.text.visible import visible

_DIGITS, _MOST_DIGITS = re.compile("([0-9]+)"), 20
_MISSING = "{} lists {}, which is no ordinary file within the folder."
_SUMMARIES = "SUMMARY.md", "src/SUMMARY.md"
# Not compiled here, since most books need none of these and every command pays for its imports.
_LINK = r"\]\(\s*(?:<([^>\n]+)>|([^)\n]+?))\s*\)"
_HTML_COMMENT = r"(?s)<!--.*?-->"
_INPUT = r"\\(?:input|include|subfile)\s*\{\s*([^{}\n]+?)\s*\}|\\input[ \t]+([^\s{}\\%]+)"
_TEX_COMMENT = r"\\[\\%]|(%.*)|(?s:(\\begin\{(verbatim|comment)\}.*?\\end\{\3\}))"
_DOCUMENT_CLASS = r"\\documentclass\s*(\[[^\]]*\])?\s*\{(?!subfiles|standalone)"


class Sources(NamedTuple):
    """A folder as it is, or as it is about to be."""

    found: Collection[str]
    """The files that have a chapter's name."""
    exists: Callable[[str], bool]
    read: Callable[[str], str]


class Reference(NamedTuple):
    """Where a main file or a summary names a chapter."""

    path: str
    within: str
    start: int
    stop: int


class Order(NamedTuple):
    chapters: list[str]
    source: str | None = None
    """The file that gave the order; None if names did."""
    references: tuple[Reference, ...] = ()
    remarks: tuple[str, ...] = ()

    @property
    def asides(self) -> list[str]:
        return [self.source] if self.source in _SUMMARIES and self.source not in self.chapters else []


def order_of(sources: Sources, listed: list[str] | None) -> Order:
    if listed is not None:
        paths = dict.fromkeys(map(posixpath.normpath, listed))
        chapters = [path for path in paths if _is_there(sources, path)]
        missing = sorted(paths.keys() - chapters)
        return Order(
            chapters, SETTINGS, (), tuple(_MISSING.format(SETTINGS, visible(each)) for each in missing)
        )
    return _latex_order(sources) or _summary_order(sources) or Order(in_natural_order(sources.found))


def in_natural_order(paths: Collection[str]) -> list[str]:
    """2 before 10, in any case, and `3.md` before `3-2.md`."""
    return sorted(paths, key=_natural_key)


@lru_cache(MOST_FILES)
def _natural_key(path: str) -> tuple[str, str]:
    stem = path if path.isascii() else composed(path)
    parts = _DIGITS.split(stem.rpartition(".")[0].lower().replace("/", "\1"))
    for at in range(1, len(parts), 2):
        parts[at] = parts[at].zfill(_MOST_DIGITS)
    return "".join(parts), path


def _is_there(sources: Sources, path: str) -> bool:
    return path in sources.found or (is_member_path(path) and path != SETTINGS and sources.exists(path))


def _latex_order(sources: Sources) -> Order | None:
    """Of several main files, the one that takes in most is the book's."""
    tex = [path for path in sources.found if path.lower().endswith((".tex", ".ltx"))]
    depth = min((path.count("/") for path in tex), default=0)
    best: Order | None = None
    for main in sorted(path for path in tex if path.count("/") == depth):
        text = sources.read(main)
        if "\\documentclass" in text and re.search(_DOCUMENT_CLASS, _without_comments(text)):
            remarks: list[str] = []
            references = tuple(_inputs(sources, main, remarks))
            if len(references) > (len(best.references) if best else 0):
                best = Order([main, *(each.path for each in references)], main, references, tuple(remarks))
    return best


def _inputs(sources: Sources, main: str, remarks: list[str]) -> Iterator[Reference]:
    seen, waiting = {main}, [*reversed([*_named_in(sources, main, main, remarks)])]
    while waiting:
        if (reference := waiting.pop()).path not in seen:
            seen.add(reference.path)
            yield reference
            waiting += reversed([*_named_in(sources, reference.path, main, remarks)])


def _named_in(sources: Sources, index: str, main: str, remarks: list[str]) -> Iterator[Reference]:
    text = sources.read(index)
    for found in (
        re.finditer(_INPUT, _without_comments(text)) if "\\in" in text or "\\subfile" in text else ()
    ):
        group = found.lastindex or 0
        stem = posixpath.normpath(posixpath.join(posixpath.dirname(main), found[group]))
        if path := next((each for each in (f"{stem}.tex", stem) if each in sources.found), None):
            yield Reference(path, index, *found.span(group))
        elif not found[0].startswith("\\input") and not re.search(r"[\\#]", stem):
            # `\input` also takes in figures and TeX's own files, and a name may be a macro's.
            remarks.append(_MISSING.format(visible(index), visible(stem)))


def _without_comments(text: str) -> str:
    return re.sub(_TEX_COMMENT, lambda found: " " * len(found[0]) if found.lastindex else found[0], text)


def _summary_order(sources: Sources) -> Order | None:
    for summary in (each for each in _SUMMARIES if each in sources.found):
        from urllib.parse import unquote

        text = re.sub(_HTML_COMMENT, lambda found: " " * len(found[0]), sources.read(summary))
        references: dict[str, Reference] = {}
        for link in re.finditer(_LINK, text):
            group = link.lastindex or 0
            name = link[group].partition("#")[0]
            path = posixpath.normpath(posixpath.join(posixpath.dirname(summary), unquote(name)))
            if path in sources.found:
                start = link.start(group)
                references.setdefault(path, Reference(path, summary, start, start + len(name)))
        if references:
            return Order(list(references), summary, tuple(references.values()))
    return None
