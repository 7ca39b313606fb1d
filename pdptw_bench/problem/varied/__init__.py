"""Generate instances by kind. Each factor has a file, with a function for each of its levels."""
