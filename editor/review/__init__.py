"""Deciding a merge one change at a time."""

__all__ = ["authors", "proposal", "review", "sheet"]
