"""One file for each format of instances."""
