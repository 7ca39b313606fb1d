"""The construction heuristic, which gives the first order of the stops."""

import numpy as np

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.problem.ticks import Ticks


def order_by_window(ticks: Ticks) -> Genes:
    """Return the stops in the order of the middles of their windows.

    Ties, as among stops without windows, go to the nearest neighbour whose load fits and whose
    predecessors are served.
    """
    middles = (ticks.earliest + ticks.latest)[1:]
    order = middles.argsort(kind="stable") + 1
    end_of_tie = np.sort(middles).searchsorted(np.sort(middles), "right")
    pairs = ticks.before[ticks.before[:, 0].argsort()]
    successors = np.split(pairs[:, 1], pairs[:, 0].searchsorted(np.arange(1, len(order) + 1)))
    awaited = np.bincount(pairs[:, 1], minlength=len(order) + 1)  # predecessors still to serve
    served = np.arange(len(order) + 1) == 0  # at first, only the depot
    load = 0
    counted = 0  # `served`, `awaited` and `load` take in the stops up to this position
    has_choice = end_of_tie - np.arange(len(order)) > 1  # by position: a later stop ties with it
    for place in np.flatnonzero(has_choice):
        served[order[counted:place]] = True
        load += ticks.load[order[counted:place]].sum()
        for stop in order[counted:place]:
            awaited[successors[stop]] -= 1
        counted = int(place)
        tied = order[place : end_of_tie[place]]
        barred = ~served[ticks.pickup[tied]] | (ticks.load[tied] > ticks.capacity - load)
        barred |= awaited[tied] > 0
        roads = ticks.travel[order[place - 1] if place else 0, tied]
        # A barred stop counts as farther than any road goes, so it is taken only as a last resort.
        nearest = place + np.where(barred, roads + ticks.horizon + 1, roads).argmin()
        order[place], order[nearest] = order[nearest], order[place]
    return order.astype(np.uint16)
