"""The words written on each day, derived from the history."""
