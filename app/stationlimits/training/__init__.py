"""Scenarios, marking, practice and consequences. Internal, and free of Qt."""
