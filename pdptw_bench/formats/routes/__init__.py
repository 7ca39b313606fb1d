"""Routes that were made elsewhere."""
