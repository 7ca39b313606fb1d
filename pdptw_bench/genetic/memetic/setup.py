"""Size the memetic search to an instance."""

import os
import numpy as np

from pdptw_bench.genetic.breeding import Breeding, new_operators
from pdptw_bench.genetic.fitness import new_scoring
from pdptw_bench.genetic.memetic.annealing import Workshop
from pdptw_bench.genetic.memetic.reinsertion import Removal
from pdptw_bench.genetic.memetic.splice import Splicing
from pdptw_bench.genetic.memetic.steps import Memetic
from pdptw_bench.genetic.memetic.stretch import SLOT
from pdptw_bench.problem.ticks import Ticks

T = dict(rounds=10, w0=0.3, w1=10, cool=0.1, wexp=1, fheat=0.5, fmoves=5, rate=0.5, region=3, h0=0.3, h1=5, moves=20, tshare=0.5, string=6, seg=2, stretch=1.0)


def new_memetic(ticks: Ticks, objective: str) -> Memetic:
    nodes = len(ticks.earliest)
    opens, closes = ticks.earliest[1:], ticks.latest[1:]
    overlaps = np.searchsorted(np.sort(opens), closes, "right") - np.searchsorted(np.sort(closes), opens)
    by_window = (np.argsort(opens + closes, kind="stable") + 1).astype(np.uint16)
    road = float(np.median(ticks.travel[by_window[:-1], by_window[1:]])) if nodes > 2 else 1.0
    load = np.abs(ticks.load).sum() / max(1, np.count_nonzero(ticks.load))
    return Memetic(
        breeding=Breeding(new_operators(ticks, "mx1", "two-point", 0.6), new_scoring(ticks, objective, 1, 1)),
        shop=Workshop(
            ticks=ticks,
            removal=Removal(np.zeros(nodes, dtype=np.uint8), np.zeros(nodes, dtype=np.uint16), int(T["string"])),
            route=np.zeros(nodes + 1, dtype=SLOT),
            current=np.zeros(nodes + 1, dtype=SLOT),
            candidate=np.zeros(nodes + 1, dtype=SLOT),
            stretch_length=int(12 + T["stretch"] * overlaps.mean()),
            segment_moves=int(T["seg"]),
        ),
        splicing=Splicing(
            parents=np.zeros((2, nodes + 1), dtype=SLOT),
            seen=np.zeros(nodes, dtype=np.uint8),
            came_from=np.zeros((2, nodes + 1), dtype=np.uint8),
        ),
        by_window=by_window,
        unimproved=np.zeros(nodes - 1, dtype=np.uint16),
        load_in_ticks=max(1.0, road) / max(1.0, 4 * load),
        tune=np.array(list(T.values()), dtype=float),
    )
