"""A book that travels: as one bundle, and to and from git."""
