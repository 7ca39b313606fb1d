"""Check a certificate: that its route is feasible, and that no route costs less than its bound.

The checker trusts nothing of any solver, and imports only the standard library, NumPy and numba.
README.md in this folder has the argument, and the order in which to read the files. HINTS.md has
the format of the hints.
"""
