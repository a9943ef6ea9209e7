"""The public members of `Document` and of what it returns, found through real objects and no module path."""

import inspect

from editor import Document
from tests.document.helpers import opened, replace


def returned_objects(folder):
    """One of each kind, by the name under which it was released."""
    path = folder / "book.md"
    with opened(path, "# Dawn\n\nThe sea was calm.\n") as doc:
        doc.fork("side")
        replace(doc, "calm", "wild")
        doc.open_fork("main")
        replace(doc, "calm", "grey")
        doc.export_bundle(folder / "book.plait")
        row = next(filter(None, doc.timeline()))
        objects = {
            "Document": doc,
            "Buffer": doc.buffer,
            "Text": doc.view("side"),
            "Paragraph": doc.view().paragraph(0),
            "Fork": doc.forks()[0],
            "Entry": doc.entry(),
            "Section": doc.sections()[0],
            "Encoding": doc.encoding(),
            "Passage": doc.wordings(2)[0],
            "Origins": doc.origins(doc.wordings(2)),
            "Scan": doc.scan("sea"),
            "Timeline": doc.timeline(),
            "Row": row,
            "Summary": doc.summary(row),
            "Difference": doc.compare("side")[0],
            "Conflict": doc.conflicts("side")[0],
            "Imported": doc.import_bundle(folder / "book.plait"),
        }
    return objects | {"CheckReport": Document.check(path), "Forgotten": Document.forget(path)}


def public_names(thing):
    inherited = set(dir(tuple)) if isinstance(thing, tuple) else set()
    return [name for name in dir(thing) if not name.startswith("_") and name not in inherited]


def parameters(thing, name):
    """A method's parameters as they are written, less annotations; None for a field or property."""
    if not inspect.isroutine(getattr(type(thing), name, None)):
        return None
    bare = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(getattr(thing, name)).parameters.values()
    ]
    return str(inspect.Signature(bare))[1:-1].split(", ") if bare else []
