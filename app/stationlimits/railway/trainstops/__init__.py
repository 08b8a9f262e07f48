"""What trainstops and tripcocks do as time passes. Nothing here has a say in a verdict.

Start from `simulation.Simulation`. Every signal is at STOP until its route is set, and time passes only in
`step`, so a run repeats exactly. `rules/methods/behaviour.ttl` names each clause's code and test.
"""
