"""Operators of your own for GA and FCGA: docs/genetic.md#your-own-operators.

pdptw-bench solve instances/n20-w2-s0.json --solver fcga:crossover=examples/my_operators.py:uniform
"""

import numba
import numpy as np


def uniform(arrays, father, mate, rng):
    """Keep about half of the father's stops in place, and put the rest in the mate's order."""
    gaps = rng.random(len(father)) < 0.5
    moved = np.zeros(len(father) + 1, dtype=np.bool_)
    moved[father[gaps]] = True
    child = father.copy()
    child[gaps] = mate[moved[mate]]
    return child


@numba.njit
def uniform_compiled(arrays, father, mate, rng):
    """The same, in loops that numba compiles."""
    moved = np.zeros(len(father) + 1, dtype=np.bool_)
    for stop in father:
        moved[stop] = rng.random() < 0.5
    order, count = np.empty(len(father) + 1, dtype=np.int64), 0
    for stop in mate:
        order[count] = stop
        count += moved[stop]
    child, used = father.copy(), 0
    for place, stop in enumerate(father):
        child[place] = order[used] if moved[stop] else stop
        used += moved[stop]
    return child


def shift(arrays, route, rng):
    """A mutation: move one stop to another place."""
    stops = route.tolist()
    stop = stops.pop(rng.integers(len(stops)))
    stops.insert(rng.integers(len(stops) + 1), stop)
    return stops


def late_stops(arrays, route):
    """A fitness: the number of late stops comes first, and then the travel time."""
    here, clock, late, driven = 0, arrays.earliest[0], 0, 0.0
    for stop in route:
        driven += arrays.travel[here, stop]
        clock = max(clock + arrays.service[here] + arrays.travel[here, stop], arrays.earliest[stop])
        late += clock > arrays.latest[stop]
        here = stop
    return 1e6 * late + driven
