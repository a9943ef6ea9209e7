"""The tie between a history and its file: opening, saving, outside edits and rescue."""
