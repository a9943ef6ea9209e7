"""The words written on each day, derived from the history."""

__all__ = ["ledger", "lineage", "source", "stored_goal"]
