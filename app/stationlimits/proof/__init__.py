"""Explores what the rules permit at a station, against invariants written apart from them.

Its routes, clearances and limits are worked out from the drawing and the pack's figure for the clearance.
Import-linter keeps it from the engine's own. Only the whole rulebook is ever taken to permit.

`groups` is the usual method, and runs on every core. `search` runs on one: to shorten a violation, to settle
a permitted danger for which no scenario can be built, and for more than three trains.
"""
