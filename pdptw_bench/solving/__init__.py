"""This package defines solvers, finds them, runs them and judges their answers."""
