"""Playing out one movement to show what follows from it, and a whole railway in `running/`."""
