"""Planning a splice or a move: what is borrowed, and where it goes."""
