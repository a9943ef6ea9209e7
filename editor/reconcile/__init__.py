"""Comparing and merging versions: `diff` applied to ropes and to the version DAG."""

__all__ = ["ancestry", "compare", "merge", "merge_base", "paragraph_lists"]
