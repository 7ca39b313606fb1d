"""These modules make the sections of a report that serve any run."""
