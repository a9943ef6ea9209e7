"""One history in SQLite: its log, checkpoints and labels, and the thread that writes them."""
