"""The one diagram geometry that feeds both screen and paper. Internal."""
