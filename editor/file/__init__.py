"""The tie between a history and its file: opening, saving, outside edits and rescue."""

__all__ = [
    "catching_up",
    "fork_change",
    "head_start",
    "notice",
    "open_file",
    "opened_history",
    "outside_merger",
    "ownership",
    "read_ahead",
    "rescue",
    "tracked_file",
    "waiting_edit",
]
