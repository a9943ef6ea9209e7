"""The rules of the tree that the import contracts cannot state."""

import ast
from collections import defaultdict
from functools import cache
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parents[1] / "editor"
FRONT_DOORS = {
    "book",
    "cli",
    "document",
    "ui",
}  # their __all__ is what programs may use, and holds no modules


@cache
def trees():
    return {path.relative_to(ROOT): ast.parse(path.read_text()) for path in sorted(ROOT.rglob("*.py"))}


def imports(tree):
    """Each name imported from within a package of the editor, as (package, module or name)."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("editor"):
            for alias in node.names:
                _, package, *inner = f"{node.module}.{alias.name}".split(".")
                if inner and (ROOT / package).is_dir():
                    yield package, inner[0]


def used_from_outside():
    used = defaultdict(set)
    for path, tree in trees().items():
        for package, name in imports(tree):
            if package != path.parts[0] and package not in FRONT_DOORS:
                used[package].add(name)
    return used


def test_a_package_lists_just_what_others_use():
    used = used_from_outside()
    assert len(used) > 15
    assert {package: set(import_module(f"editor.{package}").__all__) for package in used} == used


def test_no_two_types_share_a_name():
    homes = defaultdict(list)
    for path, tree in trees().items():
        if path.parts[:2] != ("markup", "formats"):  # each format has its own of the same few types
            for node in tree.body:
                if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                    homes[node.name].append(str(path))
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
