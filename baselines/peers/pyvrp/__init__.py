"""PyVRP."""
