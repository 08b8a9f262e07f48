"""The Rule book workspace. Internal."""
