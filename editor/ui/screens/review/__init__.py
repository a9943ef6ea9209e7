"""Reviewing a fork's changes in the text."""
