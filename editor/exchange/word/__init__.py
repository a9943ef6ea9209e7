"""Drafts as Word sees them: reading and writing .docx, and carrying its edits back into the source."""
