"""Deciding a merge one change at a time."""
