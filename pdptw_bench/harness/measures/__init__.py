"""What is derived from stored trials: references, metrics and records."""
