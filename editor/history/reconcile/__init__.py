"""Comparing and merging versions: `prose` applied to ropes and to the version DAG."""
