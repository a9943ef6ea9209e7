"""The handlers of the commands that are given a book's folder in place of a file."""
