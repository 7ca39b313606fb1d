"""From the arguments of an `Instance` to its checked, exact numbers."""
