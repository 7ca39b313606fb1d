"""Travel times between named places, in a CSV file or a workbook."""
