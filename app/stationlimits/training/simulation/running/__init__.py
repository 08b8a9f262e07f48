"""The trainstop simulation as a running railway, for a training shift and for the simulated feed."""
