"""Psaraftis's dynamic program."""
