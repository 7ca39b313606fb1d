"""The solver `didp`, which runs DIDPPy."""
