import pytest

from editor.history import section_scan
from tests.document.helpers import opened


@pytest.mark.parametrize(
    "name, text",
    [
        ("long.md", "# One\n\ntext\n\n#\xa0Two\n\n" * 50),
        ("ends-early.tex", "\\section{One}\n\\end{document}\n" + "notes\n" * 300),
    ],
    ids=["markdown", "latex that ends early"],
)
def test_scanning_in_slices_finds_what_one_pass_does(tmp_path, monkeypatch, name, text):
    monkeypatch.setattr(section_scan, "_AT_ONCE_BELOW_LINES", 0)
    monkeypatch.setattr(section_scan, "_LINES_PER_SLICE", 7)
    with opened(tmp_path / name, text) as doc:
        steps = section_scan.scan_sections(doc.buffer, doc.syntax)
        with pytest.raises(StopIteration) as finished:
            while True:
                assert 0 < next(steps) <= 1
        assert finished.value.value == doc.sections()
        assert len(doc.sections()) == text.count("One") + text.count("Two")
