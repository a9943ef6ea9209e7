"""What a document has to tell its user."""

from typing import Literal, Self

NoticeKind = Literal["warning", "routine"]


class Notice(str):
    """One line. A "routine" one is news to someone typing, but only what a command expects to find."""

    kind: NoticeKind

    def __new__(cls, text: str, kind: NoticeKind = "warning") -> Self:
        notice = super().__new__(cls, text)
        notice.kind = kind
        return notice


class ForkedNotice(Notice):
    """Says that an outside edit is waiting on a fork, which is no news to one who is about to merge it."""
