"""The history on disk, and safe reading and saving of the file."""
