"""What a solver is, how it is found, and how its answer becomes a judged result."""
