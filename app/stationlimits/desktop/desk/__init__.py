"""The Desk workspace."""
