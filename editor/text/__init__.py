"""Text as people have it: encodings, line ends, graphemes, paragraphs and sections."""
