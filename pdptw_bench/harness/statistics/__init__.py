"""Measures derived from stored trials, with their uncertainty. docs/study.md defines them."""
