import inspect
import re
from pathlib import Path

from editor import Book

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "books.md").read_text(encoding="utf-8")


def test_the_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)), {})
    assert (tmp_path / "voyage/1.md").read_text() == "# Dawn\n\nIshmael slept.\n"


def test_every_method_in_the_reference_exists_and_states_its_cost():
    reference = PAGE.split("| Purpose | `Book` members |")[1].split("\n\n")[0]
    members = {name: getattr(Book, name) for name in re.findall(r"`(?:Book\.)?(\w+)", reference)}
    methods = {name: member for name, member in members.items() if inspect.isroutine(member)}
    assert len(methods) > 40
    assert [name for name, method in methods.items() if "O(" not in inspect.getdoc(method)] == []
