"""Layouts, situations and their geometry, as plain immutable Python. Internal."""
