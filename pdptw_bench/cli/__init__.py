"""This package is the command line of pdptw-bench."""
