"""Looking back: the timeline, the wordings of a paragraph, and search through all that was written."""

__all__ = [
    "ages",
    "entries",
    "hunks",
    "lanes",
    "origins",
    "passages",
    "search",
    "sittings",
    "summaries",
    "timeline",
    "wordings",
]
