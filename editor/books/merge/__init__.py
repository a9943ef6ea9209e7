"""Merging two versions of a book: its shape, each chapter's text, and text that went between chapters."""
