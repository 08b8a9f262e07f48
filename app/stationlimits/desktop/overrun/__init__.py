"""The overrun protection dialog."""
