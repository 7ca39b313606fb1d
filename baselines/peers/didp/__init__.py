"""DIDPPy."""
