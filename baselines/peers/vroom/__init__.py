"""The solver `vroom`, which runs VROOM."""
