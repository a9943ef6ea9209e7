"""Splicing text in from another version."""
