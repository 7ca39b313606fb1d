"""VROOM."""
