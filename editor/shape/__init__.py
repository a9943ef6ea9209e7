"""A book's shape, which says what chapters it has at which versions, and the history of that shape."""

__all__ = ["membership", "shape", "shape_history"]
