"""One history in SQLite: its log, checkpoints and labels, and the thread that writes them."""

__all__ = [
    "blocks",
    "cache",
    "checkpoints",
    "chunk_measures",
    "chunks",
    "database",
    "edit_chains",
    "excerpts",
    "facts",
    "labels",
    "log",
    "memo",
    "packed_log",
    "packing",
    "records",
    "replay",
    "store",
    "stored_runs",
    "sync_notes",
    "validation",
]
