"""The solver `cpsat`, which runs OR-Tools CP-SAT."""
