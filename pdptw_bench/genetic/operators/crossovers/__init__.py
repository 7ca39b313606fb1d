"""The built-in crossovers, each in a file of its own. `registry.py` says how to add one."""
