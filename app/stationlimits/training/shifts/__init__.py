"""A shift: a trainee works a simulated railway against the clock, and is debriefed."""
