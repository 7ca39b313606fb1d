"""Run one solver on many instances, to get their routes and not to compare solvers."""
