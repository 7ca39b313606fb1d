"""Runs, as the terminal shows them."""
