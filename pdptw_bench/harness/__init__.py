"""Suites, the runner, the store, and the measures derived from stored trials."""
