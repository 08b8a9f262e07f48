"""The layout audit: Python measures a station, and each pack's audit rules judge it."""
