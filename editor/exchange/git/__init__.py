"""Importing from git and exporting to it."""
