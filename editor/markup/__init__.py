"""What a text's markup means: headings, sections, lists, styling and rewrapping."""
