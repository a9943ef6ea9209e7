"""Undo and redo of what a book did as a whole: a replacement, a merge, a restore or a new shape."""

from typing import TYPE_CHECKING

from editor.ui.outside_edits import keeping_places

if TYPE_CHECKING:
    from collections.abc import Mapping

    from editor.ui.app import PlaitApp
    from editor.ui.book.desk import Desk

_DEEDS = {"replace": "the replacement", "merge": "the merge", "restore": "the restoring"}


def _called(kind: str, note: "Mapping[str, str]") -> str:
    return _DEEDS.get(kind) or f"“{note.get('subject', kind)}”"


def undo_in_book(app: "PlaitApp", desk: "Desk") -> bool:
    """Returns whether it has seen to the key. If not, the chapter's own undo is meant."""
    editing = desk.editing
    if (deed := editing.last_deed(app.document)) is None:
        return False
    name = _called(deed.kind, deed.note)
    with keeping_places(app), desk.showing_progress(app, "Undoing"):
        is_undone = editing.undo(deed)
    desk.follow(app)
    if is_undone:
        app.tell(f"Took back {name}, in the whole book.")
    elif editing.has_changed(deed, app.document):
        # Half of a split, a join or a merge is seldom what is wanted, and would pass unnoticed.
        app.warn(
            f"Other chapters have changed since {name}, so it was not undone. Undo in those first, "
            "or restore an earlier version from the history."
        )
    else:
        return False
    app.repaint()
    return True


def redo_in_book(app: "PlaitApp", desk: "Desk") -> bool:
    with keeping_places(app), desk.showing_progress(app, "Redoing"):
        deed = desk.editing.redo(app.document)
    if deed:
        app.tell(f"Made {_called(deed.kind, deed.note)} again.")
        app.repaint()
    return deed is not None
