"""Read-only indications from a railway: receiving, translating and recording them. Internal."""
