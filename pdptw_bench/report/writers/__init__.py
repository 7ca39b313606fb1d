"""One report in each of its forms."""
