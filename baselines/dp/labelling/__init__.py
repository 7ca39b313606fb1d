"""The dynamic program itself."""
