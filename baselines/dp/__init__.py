"""The exact solver `dp`: labelling with Lagrangian bounds. docs/exact-solver.md has the argument.

A mistake in `strategy/` only costs time. A mistake anywhere else can be a false proof, so that code
never imports the strategy or reads a clock: it is given an effort.
"""
