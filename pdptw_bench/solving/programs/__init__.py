"""Solvers that are programs, in any language."""
