"""Case files. Internal."""
