import re
from pathlib import Path

from editor import Document

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "python.md").read_text(encoding="utf-8")


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)), {})
    assert (tmp_path / "voyage.md").read_text().splitlines()[2::4] == [
        "The sea was grey and wild.",
        "We limped on.",
    ]


def test_every_member_in_the_reference_exists():
    reference = PAGE.split("## Reference")[1].split("\n\n")[1].split("|---|---|")[1]
    members = re.findall(r"`(?:Document\.)?(\w+)", reference)
    assert len(members) > 30
    assert [name for name in members if not hasattr(Document, name)] == []
