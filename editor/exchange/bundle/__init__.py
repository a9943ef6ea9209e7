"""A whole history as one portable file."""
