"""The version of the checker's rules."""

VERSION = 3
"""It rises whenever a rule changes. A stored verdict names the version that gave it."""
