"""The handlers of the command table. Each takes the app, and is imported when first needed."""
