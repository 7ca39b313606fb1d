"""Recognise an instance by its numbers alone, whatever its names and the order of its stops."""

import hashlib

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.instance import Instance, exact_of


def sorted_nodes(instance: Instance) -> NDArray[np.int64]:
    """Return the nodes in a canonical order: the depot, and then the stops sorted by their data.

    The keys are the window, the service time, the load, and the total travel from and to the stop.
    Stops that tie keep their order, which can hide a match but never make a false one.
    """
    ticks = exact_of(instance).ticks
    roads = ticks.travel.sum(axis=0), ticks.travel.sum(axis=1)
    is_stop = np.arange(len(ticks.load)) > 0
    return np.lexsort((*roads, ticks.load, ticks.service, ticks.latest, ticks.earliest, is_stop))


def fingerprint(instance: Instance) -> str:
    """Return a hash of all that decides which routes are feasible, and what they cost.

    It is the same under every objective. `Ticks` is unpacked in full, so that a new field raises an
    error here until it is added to the hash. Its part of the hash must be empty where its rule is
    not used, or the shipped references would no longer be found.
    """
    exact = exact_of(instance)
    order = sorted_nodes(instance)
    travel, *by_node, pickup, _delivery, capacity, _horizon, _metric, before = exact.ticks
    earliest, latest, service, load = by_node
    place = order.argsort()  # by node: its position in the canonical order
    pairs = place[before]
    parts = (
        np.array([len(order), exact.time_scale, capacity]),
        np.array([earliest, latest, service, load, place[pickup]])[:, order],
        travel[order][:, order],
        pairs[np.lexsort(pairs.T)],
    )
    content = b"".join(part.astype("<i8", copy=False).tobytes() for part in parts)
    return hashlib.sha256(content).hexdigest()[:20]
