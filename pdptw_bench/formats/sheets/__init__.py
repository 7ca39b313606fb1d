"""Spreadsheets of requests and stops, as CSV or in a workbook."""
