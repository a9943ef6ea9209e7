"""The screens that show the history and bring text back from it."""
