"""The solver `pyvrp`, which runs PyVRP."""
