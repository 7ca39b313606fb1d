"""The standard sets of instances, and the references that ship with them."""
