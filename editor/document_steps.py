"""A document's long requests as `Steps`. One that is given up part-way has changed nothing."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from editor.buffer.buffer import Buffer
from editor.history.versions import Versions
from editor.markup.markup import Markup
from editor.markup.outline import outline_of
from editor.markup.sections import Section
from editor.rope.text import Text
from editor.steps import Steps, until_known

if TYPE_CHECKING:  # The editor asks for steps while the keys rest, so what is slow to import comes late.
    from editor.comments import Comment
    from editor.history.splice.counterparts import Counterparts
    from editor.recall.ages import Ages
    from editor.reconcile.compare import Difference
    from editor.reconcile.merge import Choice, Conflict
    from editor.review.review import Review
    from editor.workdays.ledger import Ledger

_LINES_PER_S = 100_000
"""Only for guessing the share done."""


class DocumentSteps:
    """Each method stands for `Document`'s of the same name. The text must not change between steps."""

    def __init__(
        self, versions: Versions, buffer: Buffer, key_of: Callable[[str | None], int], markup: Markup[Any]
    ) -> None:
        self._versions, self._buffer, self._key, self._markup = versions, buffer, key_of, markup

    def sections(self, text: Text) -> Steps[list[Section]]:
        return outline_of(text.iter_lines(), text.line_count, self._markup)

    def state_above(self, line: int) -> Steps[tuple[int, Hashable]]:
        """`Text.state_above` for the buffer, however much has yet to be read."""
        return until_known(partial(self._buffer.state_above, line), self._buffer.line_count / _LINES_PER_S)

    def counterparts(self, source: Text, target: Text) -> "Steps[Counterparts]":
        """What answers `counterpart` for any lines of `source`, a text of this document."""
        from editor.history.splice.counterparts import Counterparts

        counterparts = Counterparts(source, target, self._markup)
        yield from counterparts.pair()
        return counterparts

    def ages(self) -> "Steps[Ages]":
        """What tells when each sentence of the buffer was last changed. O(versions)."""
        from editor.recall.ages import Ages

        ages = Ages(self._versions, self._key(None))
        yield from ages.read()
        return ages

    def ledger(self) -> "Ledger":
        """What answers `progress`, with this buffer's totals, for the versions that have been sealed."""
        from editor.workdays.ledger import Ledger

        return Ledger(self._versions, lambda: self._buffer.head_key)

    def compare(self, old: str, new: str | None = None) -> "Steps[list[Difference]]":
        from editor.reconcile.compare import compare

        return compare(self._versions, self._key(old), self._key(new))

    def take(self, difference: "Difference") -> Steps[str]:
        from editor.reconcile.compare import take

        return take(self._versions, self._buffer, difference)

    def conflicts(self, rev: str) -> "Steps[list[Conflict]]":
        from editor.reconcile.merge import conflicts

        return conflicts(self._versions, self._key(None), self._key(rev))

    def merge(self, rev: str, choices: "Sequence[Choice]" = ()) -> Steps[str]:
        from editor.reconcile.merge import merge

        return merge(self._versions, self._buffer, self._key(rev), choices)

    def merge_if_clean(self, rev: str) -> "Steps[list[Conflict]]":
        """Merge, or else return the conflicts and change nothing."""
        from editor.reconcile.merge import merge_if_clean

        return merge_if_clean(self._versions, self._buffer, self._key(rev))

    def review(self, rev: str) -> "Steps[Review]":
        from editor.review.review import review_of

        return review_of(self._versions, self._buffer, self._key(rev))

    def comments_stamp(self) -> Hashable:
        """What changes with a new comment, reply or resolving; None if there are no comments. One query."""
        from editor.comments import TOPICS

        return self._versions.store.facts.stamp(TOPICS)

    def comments(self, at: str | None = None) -> "Steps[list[Comment]]":
        """The writer may go on typing. The answer is for the text as it was at the call."""
        from editor.comments.threads import Threads

        text = self._buffer.snapshot() if at is None else self._versions.text(self._key(at))
        return Threads(self._versions).placed(text)
