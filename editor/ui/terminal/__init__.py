"""The terminal itself, and every use of Textual's private parts."""
