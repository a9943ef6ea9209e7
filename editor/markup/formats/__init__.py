"""One `Markup` for each format. A new format is a file here and a line in `markup/registry.py`."""
