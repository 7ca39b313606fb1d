"""The problem: instances, the judge of a route, and the generator."""
