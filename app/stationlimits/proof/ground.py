"""The track as the proof sees it, walked from the drawing alone."""
