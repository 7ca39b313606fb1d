"""Say why an instance has no route. Every claim is proved; see docs/own-data.md."""
