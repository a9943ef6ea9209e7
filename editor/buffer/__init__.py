"""Editing a fork: typing, undo, forks and names, and REVs."""

__all__ = ["buffer", "forks", "revisions", "undo_step", "working_text"]
