"""The strategy decides how much effort each search and bound gets, and when.

Nothing here raises a bound or changes a network itself.
"""
