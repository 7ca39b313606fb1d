"""This package defines the problem: its instances, the judge of a route, and the generators."""
