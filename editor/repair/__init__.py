"""Work on a closed history as a whole: checking, salvaging and forgetting."""

__all__ = ["check", "forget", "histories", "swap"]
