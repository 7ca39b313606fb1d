"""Measures derived from stored trials, with their uncertainty. docs/reports.md defines them."""
