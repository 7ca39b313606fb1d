"""Look at a finished instance, whatever it was read from, and say what is implausible."""
