"""docs/python.md promises a docstring for every public member, and a cost for each method that it lists."""

import inspect
import re
from functools import cached_property

from editor import Document
from tests.document.members import public_names, returned_objects
from tests.document.test_manual import PAGE


def test_every_public_member_has_a_docstring(tmp_path):
    bare = []
    for kind, thing in returned_objects(tmp_path).items():
        owner = type(thing)
        if not owner.__doc__ or owner.__doc__.startswith(f"{owner.__name__}("):  # a named tuple's default
            bare.append(kind)
        for name in public_names(thing):
            member = getattr(owner, name, None)
            is_code = inspect.isroutine(member) or isinstance(member, property | cached_property)
            if is_code and not inspect.getdoc(member):
                bare.append(f"{kind}.{name}")
    assert bare == []


def test_every_method_in_the_reference_states_its_cost():
    reference = PAGE.split("## Reference")[1].split("\n\n")[1].split("|---|---|")[1]
    members = {name: getattr(Document, name) for name in re.findall(r"`(?:Document\.)?(\w+)", reference)}
    methods = {name: member for name, member in members.items() if inspect.isroutine(member)}
    assert len(methods) > 30
    assert [name for name, method in methods.items() if "O(" not in inspect.getdoc(method)] == []
