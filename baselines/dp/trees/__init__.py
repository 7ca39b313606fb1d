"""Held and Karp's bound, for any size, and proofs of plain rounds."""
