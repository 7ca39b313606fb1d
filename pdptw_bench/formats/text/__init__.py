"""Decodes text files and splits them into lines, cells and numbers."""
