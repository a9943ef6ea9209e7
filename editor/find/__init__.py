"""Finding and replacing: a phrase as it reads, or a regular expression as the text is written."""

__all__ = ["phrase", "query", "search", "sieve"]
