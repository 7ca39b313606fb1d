"""Reads routes that were made elsewhere, for both `check` and `score`.

`reading` turns a file into routes as they are written, and `resolving` turns each of those into an
instance's stops. `for_check` and `for_score` only pair the routes with their instances.
"""
