"""OR-Tools routing."""
