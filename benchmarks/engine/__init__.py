"""The engine's bounds, measured by counted steps and by time, beside path copying."""
