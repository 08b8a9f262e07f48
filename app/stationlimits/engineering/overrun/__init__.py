"""Overrun protection: whether trainstops keep a train that does not brake from reaching a hazard."""
