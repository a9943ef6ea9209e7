"""Text as people have it: encodings, line ends, graphemes, words and paragraphs."""
