"""The Training workspace. Internal."""
