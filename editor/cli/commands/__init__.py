"""The handlers of the command table. Each is imported only when its command runs."""
