"""The sections of a report that serve any run."""
