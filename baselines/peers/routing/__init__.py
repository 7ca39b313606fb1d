"""The solver `routing`, which runs the routing library of OR-Tools."""
