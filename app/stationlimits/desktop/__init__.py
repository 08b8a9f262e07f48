"""The Qt application. Internal."""
