"""One reader per file format, format detection and text decoding."""
