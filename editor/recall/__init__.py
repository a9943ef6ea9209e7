"""Looking back: the timeline, the wordings of a paragraph, and search through all that was written."""
