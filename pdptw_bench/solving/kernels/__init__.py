"""This package compiles hot loops with numba, and caches their machine code."""
