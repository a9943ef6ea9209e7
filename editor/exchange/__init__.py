"""History that travels: bundles between machines, and git in both directions."""

from typing import NamedTuple

__all__ = ["Imported", "alignment", "bundle", "drafts", "git", "moves"]


class Imported(NamedTuple):
    """What an import from a bundle or from git brought in."""

    version_count: int
    """How many versions were new here."""
    forks: list[str]
    """The forks that were made or moved."""
