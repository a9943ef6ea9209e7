"""Which format a file is in. Each is imported when first asked for."""

import os
from functools import cache
from importlib import import_module
from typing import Any

from editor.markup.markup import Markup

# A module of `formats`, and the suffixes or whole names of its files, in lower case.
_FORMATS = {
    "markdown": ".md .markdown .mdown .mkd .mkdn .mdx .qmd .rmd",
    "latex": ".tex .latex .ltx",
    "typst": ".typ",
    "fountain": ".fountain .spmd",
    "rst": ".rst .rest",
    "asciidoc": ".adoc .asciidoc",
    "org": ".org .org_archive",
    "plain": ".txt .text .eml",
    "commit_message": "commit_editmsg merge_msg squash_msg tag_editmsg .gitmessage",
    "rebase_list": "git-rebase-todo",
    "diff": ".diff .patch .rej",
    "unknown": "cmakelists.txt requirements.txt robots.txt",
}
_BY_ENDING = {ending: name for name, endings in _FORMATS.items() for ending in endings.split()}


@cache
def named(name: str) -> Markup[Any]:
    markup: Markup[Any] = import_module(f"editor.markup.formats.{name}").MARKUP
    return markup


@cache
def markup_of(file_name: str) -> Markup[Any]:
    """A name with no suffix is plain text, unless it looks like a dotfile or a Makefile."""
    name = file_name.lower()
    suffix = os.path.splitext(name)[1]
    is_plain = not suffix and not name.startswith(".") and not name.endswith("file")
    return named(_BY_ENDING.get(name) or _BY_ENDING.get(suffix, "plain" if is_plain else "unknown"))
