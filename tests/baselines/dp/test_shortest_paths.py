"""For a certificate, the shortest paths are the checker's, so that both narrow alike."""

import numpy as np

from baselines.dp.network.shortest_paths import shortest_paths
from pdptw_bench import Instance, Visit
from pdptw_bench.problem.instance import ticks_of


def test_a_detour_through_a_stop_of_much_later_counts_only_if_all_detours_do():
    roads = np.array([[0, 5, 5, 5], [5, 0, 9, 1], [5, 9, 0, 1], [5, 1, 1, 0]])
    visits = [Visit(1, (0, 20)), Visit(2, (0, 20)), Visit(3, (500, 520))]
    ticks = ticks_of(Instance(visits=visits, travel_times=roads))
    assert shortest_paths(ticks, 10**6, lambda: None)[1, 2] == 9
    assert shortest_paths(ticks, 10**6, lambda: None, all_detours=True)[1, 2] == 2
