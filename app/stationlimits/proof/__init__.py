"""Explores what the rules permit at a station, against invariants written apart from them."""
