"""Compute and verify the shipped references. See `python -m benchmarks.references --help`."""

from benchmarks.references.proving import main

main()
