"""Check the arguments of an `Instance`, and turn them into exact numbers."""
