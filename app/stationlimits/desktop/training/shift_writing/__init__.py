"""Writing a shift."""
