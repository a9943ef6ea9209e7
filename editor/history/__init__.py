"""Versions and forks, and what a writer does with them: splice, compare, merge, recall."""
