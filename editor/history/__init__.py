"""The version DAG, paragraph identity, and planning a splice."""

__all__ = ["change_place", "identity", "returns", "rewrite", "splice", "versions", "word_count"]
