"""Readers for the test sets of learned solvers: many instances in a pickle or a `.npz` file."""
