"""A document as pandoc reads it. Nothing here comes from plait, so that it can be plait's judge."""

import hashlib
import json
import os
import re
import subprocess
import zlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

_TIMEOUT_SECONDS = 30
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
_BESIDE_WIDE = re.compile("(?<=[\u3000-\u9fff\uff00-\uffef]) | (?=[\u3000-\u9fff\uff00-\uffef])")
_PARTS_WORDS = re.compile(rf"\s+|--+|[\u2012-\u2015]|([{_UNSPACED}])")
_SPANS = {"Emph", "Underline", "Strong", "Strikeout", "Superscript", "Subscript", "SmallCaps", "Quoted"}
_SPANS |= {"Span", "Link"}
# Pandoc reads Org for export, which by default makes lists of deep headlines and drops some others.
_ORG_SETTINGS = "\n\n#+options: H:99\n#+exclude_tags: none\n"
_UNREAD = {"Math", "RawBlock", "RawInline", "Cite"}


class Unreadable(Exception):
    pass


@cache
def _program() -> str:
    if named := os.environ.get("PANDOC"):
        return named
    import pypandoc

    return str(pypandoc.get_pandoc_path())


@cache
def version() -> str:
    return subprocess.check_output([_program(), "--version"], text=True).split("\n")[0]


def tree_of(text: str, reader: str) -> Any:
    """Pandoc's syntax tree. Answers are kept in the user's cache, by content. No other file is included."""
    text += _ORG_SETTINGS if reader == "org" else ""
    key = hashlib.sha256(f"{version()}\0{reader}\0{text}".encode()).hexdigest()
    kept = user_cache_path("plait-judges", ensure_exists=True) / key
    if not kept.exists():
        command = [_program(), "--sandbox", "--quiet", "--from", reader, "--to", "json"]
        try:
            run = subprocess.run(command, input=text.encode(), capture_output=True, timeout=_TIMEOUT_SECONDS)
            answer = json.dumps(run.stderr.decode()).encode() if run.returncode else run.stdout
        except subprocess.TimeoutExpired:
            answer = b'"it took too long"'
        partial = Path(f"{kept}.{os.getpid()}")
        partial.write_bytes(zlib.compress(answer, 1))
        partial.replace(kept)
    tree = json.loads(zlib.decompress(kept.read_bytes()))
    if isinstance(tree, str):
        raise Unreadable(" ".join(tree.split())[:150])
    return tree


def nodes(tree: Any, kind: str) -> Iterator[Any]:
    """The content of each node of that kind, in order."""
    if isinstance(tree, dict) and tree.get("t") == kind:
        yield tree.get("c")
    elif isinstance(tree, dict | list):
        for child in tree.values() if isinstance(tree, dict) else tree:
            yield from nodes(child, kind)


def unwrapped(tree: Any) -> Any:
    """The tree with each run of words as one string, in which a soft break is a space.

    Beside a Chinese or Japanese character it is nothing, and so is a space.
    """
    if isinstance(tree, dict):
        return {key: unwrapped(child) for key, child in tree.items()}
    if not isinstance(tree, list):
        return tree
    children: list[Any] = []
    run = ""
    for child in [*tree, None]:
        if isinstance(child, dict) and child.get("t") in ("Str", "Space", "SoftBreak"):
            run += child.get("c", " ")
            continue
        if run := _BESIDE_WIDE.sub("", re.sub("[ \n]+", " ", run)):
            children.append(run)
        children.append(unwrapped(child))
        run = ""
    return children[:-1]


def text_of(tree: Any) -> str:
    """What is there to read, code included: no maths, raw markup, citations or Org's tags."""
    if isinstance(tree, list):
        return "".join(map(text_of, tree))
    if not isinstance(tree, dict):
        return ""
    kind, content = tree["t"], tree.get("c")
    if kind == "Str":
        return str(content)
    if kind == "Code":
        return str(content[1])
    if kind == "CodeBlock":
        return f" {content[1]} "
    if kind in _UNREAD or (kind == "Span" and content[0][1] == ["tag"]):
        return " "
    if kind == "LineBlock":
        return " ".join(["", *map(text_of, content), ""])
    if kind == "Figure" and text_of(content[1]).split() == text_of(content[2]).split():
        return text_of(content[1])  # the caption is only the picture's description, again
    return text_of(content) if kind in _SPANS else f" {text_of(content)} "


def word_count(tree: Any) -> int:
    """A dash parts words, a word holds a letter or digit, and a Chinese or Japanese character is one."""
    return sum(any(map(str.isalnum, part)) for part in _PARTS_WORDS.split(text_of(tree)) if part)
