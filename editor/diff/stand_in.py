"""A made-up paragraph in place of a long stretch that all versions share, so that nobody need read it."""

from collections.abc import Hashable, Iterable

MARK = "\ufdd1"
"""Opens a stand-in's text, which ends with two of the line end that the stretch has."""


class StandIn(int):
    """A stand-in's id."""

    state_after: tuple[Hashable] | None = None
    """What the markup has open below the stretch, once that has been looked up."""


class StandInInvolved(Exception):
    """The answer needs the text of an abridged stretch, so the work must be done again in full."""


class StateWanted(StandInInvolved):
    """It would be enough to know each stand-in's `state_after`."""


def require_whole(paragraphs: Iterable[tuple[Hashable, str]]) -> None:
    """Call before relying on a text's not having something anywhere."""
    if any(isinstance(id_, StandIn) for id_, _ in paragraphs):
        raise StandInInvolved
