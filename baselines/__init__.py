"""Exact solvers and adapters for other people's solvers."""
