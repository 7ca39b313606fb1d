"""Know an instance by its numbers alone: not by its names, nor by the order of its stops."""

import hashlib

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.instance import Instance, exact_of


def sorted_nodes(instance: Instance) -> NDArray[np.int64]:
    """The depot, then the stops by their numbers.

    Stops that tie keep their order, which can hide a match but never make a false one.
    """
    ticks = exact_of(instance).ticks
    roads = ticks.travel.sum(axis=0), ticks.travel.sum(axis=1)
    is_stop = np.arange(len(ticks.load)) > 0
    return np.lexsort((*roads, ticks.load, ticks.service, ticks.latest, ticks.earliest, is_stop))


def fingerprint(instance: Instance) -> str:
    """Of all that decides which routes are feasible, and what they cost under any objective."""
    exact, order = exact_of(instance), sorted_nodes(instance)
    ticks = exact.ticks
    by_node = ticks.earliest, ticks.latest, ticks.service, ticks.load, order.argsort()[ticks.pickup]
    parts = (
        np.array([len(order), exact.time_scale, ticks.capacity]),
        np.array(by_node)[:, order],
        ticks.travel[order][:, order],
    )
    content = b"".join(part.astype("<i8", copy=False).tobytes() for part in parts)
    return hashlib.sha256(content).hexdigest()[:20]
