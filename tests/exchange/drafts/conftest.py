import zipfile

import pytest

from benchmarks.libreoffice import libreoffice, why_absent
from editor import Document

DRAFT = """\
---
title: Private title
---
# The Tide Clerk

The sea was _calm_, and the **clerk** counted
the waves.[^n] <!-- private doubt --> He kept a [ledger with `ink` in it](https://example.org/a#b).

> The tide is a debt that is always repaid.

* rope and [tar](../private/tar.md)
* twine

| Day | Height |
|---|---|
| Monday | three |

Nobody asked him why he did it. He would not have known.

# Dusk

We sailed onward into the night.

[^n]: There were many.
"""


@pytest.fixture
def draft(tmp_path):
    """An open document that has been sent as sent.docx."""
    (tmp_path / "tide.md").write_text(DRAFT)
    with Document.open(tmp_path / "tide.md") as document:
        document.send(tmp_path / "sent.docx")
        yield document


@pytest.fixture
def rewritten(tmp_path):
    """Makes back.docx from sent.docx, with strings of its XML replaced."""

    def rewrite(*swaps, without="", source="sent.docx"):
        unused = {old for old, _ in swaps}
        with zipfile.ZipFile(tmp_path / source) as sent:
            parts = {name: sent.read(name).decode() for name in sent.namelist() if name != without}
        with zipfile.ZipFile(tmp_path / "back.docx", "w", zipfile.ZIP_DEFLATED) as back:
            for name, xml in parts.items():
                for old, new in swaps:
                    unused -= {old} if old in xml else set()
                    xml = xml.replace(old, new, 1)
                back.writestr(name, xml)
        assert not unused
        return tmp_path / "back.docx"

    return rewrite


@pytest.fixture(scope="session")
def office():
    if reason := why_absent():
        pytest.skip(reason)
    with libreoffice() as running:
        yield running
