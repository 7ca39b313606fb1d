"""A bound that knows of every pair and of the capacity."""
