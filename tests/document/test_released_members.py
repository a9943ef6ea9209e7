"""Programs written against a release keep working. Lines may be added to the fixture, and never changed."""

from pathlib import Path

from tests.document.members import parameters, returned_objects

RELEASED = (Path(__file__).parents[1] / "fixtures" / "released-members.txt").read_text().splitlines()


def accepts_old_calls(old, new):
    """Whether `new` only adds parameters that have defaults, and puts none before an old positional one."""
    positional = old[: old.index("*")] if "*" in old else old
    named_only = set(old) - set(positional) - {"*"}
    added = set(new) - set(old) - {"*"}
    return (
        new[: len(positional)] == positional and named_only <= set(new) and all("=" in each for each in added)
    )


def is_kept(line, objects):
    """A line is `Kind.field`, `Kind.method(parameters)`, or `Kind = fields`, in order, for a tuple."""
    if " = " in line:
        kind, fields = line.split(" = ")
        return objects[kind]._fields[: len(fields.split())] == tuple(fields.split())
    member, is_method, old = line.removesuffix(")").partition("(")
    kind, name = member.split(".")
    if name not in dir(objects[kind]):
        return False
    new = parameters(objects[kind], name)
    if not is_method:
        return new is None
    return new is not None and accepts_old_calls(old.split(", ") if old else [], new)


def test_every_released_member_is_there_with_its_parameters(tmp_path):
    objects = returned_objects(tmp_path)
    assert {line.replace(" ", ".").split(".")[0] for line in RELEASED} == set(objects)
    assert [line for line in RELEASED if not is_kept(line, objects)] == []


def test_a_break_would_be_seen(tmp_path):
    objects = returned_objects(tmp_path)
    breaks = [
        "Document.absent",
        "Document.path()",
        "Document.commit",
        "Document.lines(start)",
        "Document.lines(stop, start, at=None)",
        "Document.save(overwrite=False)",
        "Document.save(*, overwrite=True)",
        "Fork = head name",
    ]
    assert [line for line in breaks if is_kept(line, objects)] == []
