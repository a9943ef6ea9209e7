"""A passage from the past of the tab's document, or of any chapter of its book."""

from typing import TYPE_CHECKING, NamedTuple

from editor.document import Document
from editor.types import Passage

if TYPE_CHECKING:
    from editor.types import BookPassage
    from editor.ui.app import PlaitApp


class Recalled(NamedTuple):
    passage: Passage
    chapter: str | None = None
    path: str | None = None

    @classmethod
    def of(cls, found: "BookPassage | Passage") -> "Recalled":
        return cls(found) if isinstance(found, Passage) else cls(found.passage, found.chapter, found.path)

    def holder(self, app: "PlaitApp") -> Document:
        """The document in which its version can be read."""
        if app.desk is None or self.chapter is None:
            return app.document
        return app.desk.holder_of(self.chapter, self.passage.version)

    def lines(self, app: "PlaitApp") -> tuple[int, int]:
        """Its paragraph in that version, with the blank lines below."""
        return self.holder(app).view(self.passage.version).paragraph_of_piece(self.passage.piece_index)[2:]
