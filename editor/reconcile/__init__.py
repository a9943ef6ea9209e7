"""Comparing and merging versions: `diff` applied to ropes and to the version DAG."""
