"""A red-black tree of paragraphs, made confluently persistent by `persistence`."""

__all__ = ["overlaps", "pieces", "rope", "runs", "text"]
