"""Merging a fork, and settling its conflicts."""
