"""These modules show runs, comparisons and sets in the terminal."""
