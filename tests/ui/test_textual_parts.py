"""The private parts of Textual that plait uses. When a new release drops one, its test here names it."""

import ast
import inspect
import re
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
from textual.app import App
from textual.dom import DOMNode
from textual.screen import Screen
from textual.widget import Widget

import editor.ui

PARTS = """
    app:App._batch_count app:App._close_messages_no_wait app:App._display app:App._driver app:App._exception
    app:App._fatal_error app:App._handle_exception
    _compositor:CompositorUpdate.render_segments
    _xterm_parser:XTermParser.parse_mouse_code
    driver:Driver._app driver:Driver._loop driver:Driver._size
    _ansi_sequences:ANSI_SEQUENCES_KEYS _keyboard_protocol:FUNCTIONAL_KEYS keys:_character_to_key
"""
UI = Path(editor.ui.__file__).parent


@cache
def members(kind):
    """Its attributes, and those that its methods set."""
    sources = [
        inspect.getsource(inspect.getmodule(each))
        for each in kind.__mro__
        if each.__module__.startswith("textual")
    ]
    return {*dir(kind), *re.findall(r"self\.(\w+)(?::[^=\n]+)? = ", "".join(sources))}


@pytest.mark.parametrize("part", PARTS.split())
def test_textual_still_has(part):
    module, name, member = re.fullmatch(r"(.+):(\w+)(?:\.(\w+))?", part).groups()
    found = getattr(import_module(f"textual.{module}"), name)
    assert member is None or member in members(found)


def test_private_parts_are_used_in_one_package_and_all_are_listed():
    private = {name for kind in (App, Screen, Widget) for name in members(kind) if re.match("_[a-z]", name)}
    for path in UI.rglob("[!_]*.py"):
        module = import_module(".".join(path.relative_to(UI.parents[1]).with_suffix("").parts))
        used = set()
        for top in ast.parse(path.read_text()).body:
            is_textual = isinstance(top, ast.ClassDef) and issubclass(getattr(module, top.name), DOMNode)
            own = {"os"} if is_textual else {"os", "self"}
            for node in ast.walk(top):
                if isinstance(node, ast.Attribute) and node.attr in private:
                    used |= set() if ast.unparse(node.value) in own else {node.attr}
                elif isinstance(node, ast.ImportFrom) and re.match(r"textual\.(_|drivers)", node.module):
                    used.add(node.module.removeprefix("textual."))
        allowed = set(re.split(r"\s+|:\w+\.?", PARTS)) if path.parent.name == "terminal" else set()
        assert used <= allowed, path
