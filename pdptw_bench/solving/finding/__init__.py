"""This package turns what a user gives as a solver into a function and its options."""
