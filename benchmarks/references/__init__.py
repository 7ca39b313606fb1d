"""The references that ship with the sets: making them, and their figures."""
