"""Spelling on the screen: the underlines, and the commands."""
