"""These modules write a report in each of its formats."""
