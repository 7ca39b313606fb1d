"""Fix the order in which stops at one place are served, when they are served one after another.

Two such stops can swap without any change in the travel. If the one that moves forward opens no
later and must be done no later, then the swap also keeps both windows, and the pair ends no later.
Each swap undoes an inversion of one ranking of all stops, so some best route needs none.
"""

import numpy as np

from baselines.dp.network.bits import unpacked
from baselines.dp.network.network import ProofNetwork, keep_arcs
from baselines.dp.network.symmetry import places_of
from pdptw_bench.problem.ticks import Ticks


def drop_swappable_arcs(ticks: Ticks, net: ProofNetwork, fixed: set[int]) -> None:
    """Drop each arc between stops at one place that could as well be served the other way round.

    `ticks` has the windows as they were given. The stops in `fixed` never swap.
    """
    stops = net.original
    place = np.array(places_of(ticks.travel))[stops]
    if len(set(place.tolist())) == len(stops) - 1:
        return
    movable = (stops > 0) & ~np.isin(stops, list(fixed))
    opens = ticks.earliest[stops]
    done_by = (ticks.latest + ticks.service)[stops]
    load = ticks.load[stops]
    rank = np.lexsort((stops, load > 0, done_by, opens)).argsort()
    # In these matrices the row is an arc's tail, and the column is its head.
    swappable = (place[:, None] == place) & movable[:, None] & movable
    swappable &= (rank[:, None] > rank) & (done_by[:, None] >= done_by)
    swappable &= ~unpacked(net.after)
    swappable &= ~((load[:, None] < 0) & (load > 0))  # loading before unloading may not fit
    keep_arcs(net, ~swappable)
