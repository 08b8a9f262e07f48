"""Printouts. Internal."""
