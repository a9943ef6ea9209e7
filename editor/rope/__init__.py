"""A red-black tree of paragraphs, made confluently persistent by `persistence`."""
