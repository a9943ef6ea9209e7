"""A short text with a past, for the tests of wordings, search, compare and merge."""

from tests.document.helpers import opened, replace

BOOK = (
    "The sea was calm that night.\n\nNobody on deck spoke of the whale.\n\n"
    "Morning came late.\n\nWe sailed on.\n"
)


def book_with(folder, *edits, text=BOOK):
    """The path of a saved book. Each edit is (fork, old, new); every fork starts from the first text."""
    path = folder / "book.md"
    with opened(path, text) as doc:
        first = doc.commit()
        for fork, old, new in edits:
            if fork not in [each.name for each in doc.forks()]:
                doc.fork(fork, at=first)
            doc.open_fork(fork)
            replace(doc, old, new)
        doc.open_fork("main")
        doc.save()
    return path


def marked(ui, role):
    """The words on screen in a role, below the header."""
    return [text.strip() for _, y, text in ui.styled(role) if y]
