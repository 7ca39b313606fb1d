"""Lower bounds on the travel."""
