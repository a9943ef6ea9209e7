"""Sending a draft to someone who has no plait, and taking their changes back as a fork."""

from typing import Literal, NamedTuple

from editor.exchange.word.comments import DraftComment, DraftReply

__all__ = ["DraftComment", "DraftReply", "Loss", "Received", "Sent"]


class Sent(NamedTuple):
    version: str
    name: str
    """The name that the version was given."""
    remarks: list[str]
    """What the writer should know of the file: what it does not show, and how many comments it has."""


class Loss(NamedTuple):
    """Something in a returned file that the fork does not have."""

    what: str
    quote: str
    """The words that it concerns, or is near. May be empty."""


class Received(NamedTuple):
    fork: str
    base: str
    """The id of the version that the returned file began from."""
    found_by: Literal["mark", "text", "request"]
    versions: list[str]
    """From the base on: one for untracked edits, then one for each author. Empty if nothing was edited."""
    authors: list[str]
    """Of those versions."""
    is_new: bool
    """False if all this had been received before, so that nothing changed."""
    comments: list[DraftComment]
    losses: list[Loss]
    remarks: list[str]
    """What the writer should know before merging it."""
