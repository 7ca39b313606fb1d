"""Reads and writes files of instances and routes, and detects their formats and encodings."""
