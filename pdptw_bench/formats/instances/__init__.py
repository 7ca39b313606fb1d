"""Readers of instance files, with one module for each format."""
