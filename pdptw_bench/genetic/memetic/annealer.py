"""The settings and the scratch space of the local search, and the penalties that it works with.

Time windows and capacity are soft constraints: a route may break them, at a price.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.genetic.memetic.graph import NeighbourGraph, graph_of
from pdptw_bench.genetic.memetic.learning import MoveShares, new_move_shares
from pdptw_bench.genetic.memetic.parts import Parts
from pdptw_bench.genetic.memetic.ruin_recreate import Removal, new_removal
from pdptw_bench.genetic.memetic.segment import SLOT, Segment, Weights, evaluate, slot
from pdptw_bench.genetic.memetic.string_moves import Strings, new_strings
from pdptw_bench.genetic.memetic.wide_moves import WideMoveSpace, new_paths
from pdptw_bench.genetic.rng import Rng, random_below
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import inline, kernel

STRICT = 1e4
"""A penalty so high that travel hardly counts against it."""

HEAVY_OVERLOAD = 15.0
"""How many times as much as usual an overload counts, at most, while the route is infeasible.

With less, a search under tight deadlines stays among punctual routes that carry too much.
"""

_LONGEST_SEGMENT = 150
"""The most stops in a segment. Longer ones make each move slow; shorter ones confine it."""

_OVERLOAD_IN_ARCS = 0.75
"""How many typical arcs it costs to carry one typical load too many past one stop.

If it is lower the search stays among overloaded routes, and if higher it cannot pass through them.
"""


class Penalties(NamedTuple):
    """What it costs to break the soft constraints."""

    warp: float  # for a tick of time warp
    overload: float  # multiplies what an overload usually counts against time warp


class Annealer(NamedTuple):
    """The settings and the scratch space of the local search."""

    ticks: Ticks
    timed: bool  # the objective is the end time, from a given departure time
    graph: NeighbourGraph
    cheapest_exit: NDArray[np.int64]  # by node: the shortest arc that leaves it
    load_in_ticks: float  # what a unit of overload counts against a tick of time warp
    segment_length: int  # in stops
    shares: MoveShares
    removal: Removal
    route: Segment  # the whole route, from depot to depot
    current: Segment
    candidate: Segment
    strings: Strings
    paths: WideMoveSpace


@kernel
def _cheapest_exits(travel: NDArray[np.int64], cheapest: NDArray[np.int64]) -> None:
    """Lower each node's entry to its shortest arc to another stop."""
    for tail in range(len(travel)):
        road = cheapest[tail]
        for head in range(1, len(travel)):
            road = min(road, travel[tail, np.uint64(head)] if head != tail else road)
        cheapest[tail] = road


def _segment_length(ticks: Ticks) -> int:
    """Return about how far a stop can move: the number of windows that overlap its own."""
    opens = ticks.earliest[1:]
    closes = ticks.latest[1:]
    overlaps = np.sort(opens).searchsorted(closes, "right") - np.sort(closes).searchsorted(opens)
    return min(_LONGEST_SEGMENT, 12 + int(0.75 * max(0, overlaps.mean())))


def new_annealer(ticks: Ticks, timed: bool, by_window: Genes, parts: Parts) -> Annealer:
    """Size the local search to an instance. `by_window` is any reasonable order of its stops."""
    nodes = len(ticks.earliest)
    typical_arc = np.median(ticks.travel[np.roll(by_window, 1), by_window])
    typical_load = np.abs(ticks.load).sum() / max(1, np.count_nonzero(ticks.load))
    cheapest_exit = np.full(nodes, ticks.horizon)
    _cheapest_exits(ticks.travel, cheapest_exit)
    route, current, candidate = np.zeros((3, nodes + 1), dtype=SLOT)
    return Annealer(
        ticks=ticks,
        timed=timed,
        graph=graph_of(ticks),
        cheapest_exit=cheapest_exit,
        load_in_ticks=float(_OVERLOAD_IN_ARCS * max(1, typical_arc) / max(0.25, typical_load)),
        segment_length=_segment_length(ticks),
        shares=new_move_shares(parts),
        removal=new_removal(ticks),
        route=route,
        current=current,
        candidate=candidate,
        strings=new_strings(nodes),
        paths=new_paths(nodes),
    )


@inline
def weights_for(annealer: Annealer, penalties: Penalties, tie_break: float) -> Weights:
    """Return the weights of a score under these penalties.

    Most moves leave the end time as it is. So where that is the objective, travel counts too, with
    the weight `tie_break`; and time warp costs one more, or it would pay by ending sooner.
    """
    overload = penalties.overload * annealer.load_in_ticks
    if annealer.timed:
        return Weights(tie_break, 1.0, penalties.warp + 1, (penalties.warp + 1) * overload)
    return Weights(1.0, 0.0, penalties.warp, penalties.warp * overload)


@inline
def strict_weights(annealer: Annealer) -> Weights:
    """Return the weights under which any feasible route ranks before any other."""
    return weights_for(annealer, Penalties(STRICT, HEAVY_OVERLOAD), 1 / STRICT)


@inline
def random_violation(annealer: Annealer, rng: Rng, genes: Genes) -> int:
    """Return one of the positions where a route is late or overloaded, or -1 if there is none."""
    ticks = annealer.ticks
    evaluate(ticks, strict_weights(annealer), genes, annealer.route)
    chosen = -1
    violations = 0
    for position in range(len(genes) + 1):
        here = slot(annealer.route, position)
        following = slot(annealer.route, position + 1)
        late = here.leave + here.road > ticks.latest[following.node]
        if late or here.load > ticks.capacity:
            violations += 1
            if random_below(rng, violations) == 0:
                chosen = position
    return chosen
