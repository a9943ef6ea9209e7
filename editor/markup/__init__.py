"""What a text's markup means: headings, sections, lists, styling and rewrapping."""

__all__ = [
    "comment_signs",
    "formats",
    "lists",
    "markup",
    "moves",
    "outline",
    "prose_words",
    "reading",
    "refill",
    "registry",
    "scanned_text",
    "sections",
]
