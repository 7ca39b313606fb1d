"""Spreadsheets of requests, and their matrices."""
