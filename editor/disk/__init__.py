"""The writer's files: reading and saving them, which history is whose, and locks."""
