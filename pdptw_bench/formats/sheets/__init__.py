"""Read spreadsheets of requests and stops, from a CSV file or a workbook."""
