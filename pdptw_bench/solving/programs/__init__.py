"""This package runs a program, written in any language, as a solver."""
