"""The Register workspace."""
