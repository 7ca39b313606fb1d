"""Read the travel times between named places, from a CSV file or a workbook."""
