"""Readers for TSPLIB's layout and the formats that descend from it."""
