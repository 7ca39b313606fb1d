"""The generator of kinds: a file for each factor, and in it a function for each level."""
