"""The layout audit and overrun protection. Internal."""
