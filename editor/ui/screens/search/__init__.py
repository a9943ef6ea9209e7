"""Searching all that was ever written."""
