"""The version DAG, paragraph identity, and planning a splice."""
