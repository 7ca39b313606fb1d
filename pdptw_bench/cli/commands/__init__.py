"""Each module here defines one command of `pdptw-bench`."""
