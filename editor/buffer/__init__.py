"""Editing a fork: typing, undo, forks and names, and REVs."""
