"""The Layout workspace."""
