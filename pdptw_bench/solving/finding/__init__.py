"""From what a user calls a solver to its function and its options."""
