"""TSPLIB's layout and the formats that descend from it."""
