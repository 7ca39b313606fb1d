"""The exact solver `dp`. docs/exact-solver.md explains it and why its proofs hold."""
