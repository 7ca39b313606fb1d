"""The lower bounds on the travel. Each has a folder, and `bound.py` has their base class."""
