"""The writer's files: reading and saving them, which history is whose, and locks."""

__all__ = [
    "attributes",
    "author",
    "cards",
    "catalog",
    "file_bytes",
    "files",
    "locks",
    "names",
    "settings",
    "sighting",
    "transient_files",
]
