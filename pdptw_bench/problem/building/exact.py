"""Scale an instance to integer ticks, and refuse one whose sums could overflow."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.building import roads
from pdptw_bench.problem.building.nodes import Node
from pdptw_bench.problem.clock import FINE_SCALE, fine_ticks
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.ticks import Ticks, make_read_only
from pdptw_bench.problem.units import MICRO, coarsest_scale


class Exact(NamedTuple):
    """An instance in whole ticks.

    The judge reads `nodes` and `capacity`, which are only scaled. Solvers read `ticks`.
    """

    nodes: tuple[Node, ...]
    capacity: int | None
    time_scale: int  # ticks in one of the user's units of time
    load_scale: int  # ticks in one of the user's units of load
    ticks: Ticks


def _refuse_overflow(total: int, scale: int, nodes: int, what: str, remedy: str) -> None:
    """Refuse times or loads unless total * (nodes + 16) < 2**62, with the total in ticks."""
    if total * (nodes + 16) >= 2**62:
        raise InputError(
            f"the {what} add up to {total / scale:.3g} in steps of {1 / scale:g}, "
            f"which would overflow exact 64-bit arithmetic; {remedy}"
        )


def scale_to_ticks(
    nodes: list[Node],
    capacity: int | None,
    times: NDArray[np.float64],
    *,
    closed: bool,
    metric: bool,
    in_minutes: bool,
) -> Exact:
    """Choose the scales of times and of loads, and convert an instance to whole ticks.

    `nodes` and `capacity` come in millionths, and `times` by node in the user's units. For an open
    route, column 0 of `times` is set to 0 in place.
    """
    if not closed:
        times[:, 0] = 0
    clock = [value for node in nodes for value in (node.earliest, node.latest, node.service)]
    time_scale = max(coarsest_scale(clock), roads.scale_of(times))
    drops = [node.drop for node in nodes if node.drop]
    load_scale = coarsest_scale([capacity, *(node.load for node in nodes), *drops])
    load_step = MICRO // load_scale
    if in_minutes and time_scale == MICRO:
        time_scale = FINE_SCALE

    def time(millionths: Any) -> Any:
        """Convert times from millionths to ticks."""
        if time_scale == FINE_SCALE:
            return fine_ticks(millionths)
        return millionths // (MICRO // time_scale)

    def scaled(node: Node) -> Node:
        """Return the node with its times and loads in ticks."""
        name, at, opens, closes, stay, load, pickup, delivery, drop, predecessors = node
        times = time(opens), closes and time(closes), time(stay)
        load //= load_step
        drop //= load_step
        return Node(name, at, *times, load, pickup, delivery, drop, predecessors)

    # If times stay in millionths and nothing is dropped, only the nodes with a load change.
    rescale = time_scale != MICRO or bool(drops)
    nodes = [scaled(node) if rescale or node.load else node for node in nodes]
    capacity = None if capacity is None else capacity // load_step

    # horizon = the wait for the last opening + all service times + the longest road from each node
    start = nodes[0].earliest
    longest_roads = np.max(times, axis=1, where=times < np.inf, initial=0)
    horizon = max(node.earliest for node in nodes) - start + sum(node.service for node in nodes)
    horizon += sum(map(math.ceil, longest_roads.tolist())) * time_scale
    total_load = sum(node.load for node in nodes if node.load > 0) + sum(drops) // load_step
    remedy = "use larger units or fewer decimals"
    _refuse_overflow(horizon, time_scale, len(nodes), "times", f"{remedy}, and null for no road")
    _refuse_overflow(total_load, load_scale, len(nodes), "loads", remedy)

    travel = roads.to_ticks(times, time_scale, time, no_road=horizon + 1)
    ticks = to_ticks(nodes, capacity, travel, horizon, closed, metric)
    return Exact(tuple(nodes), capacity, time_scale, load_scale, ticks)


def load_at_start(nodes: Iterable[Node]) -> int:
    """Return the load on board at the start: the sum of the visits' drops."""
    return sum(node.drop for node in nodes)


def _spare_capacity(nodes: list[Node], capacity: int | None) -> int:
    """Return `Ticks.capacity`: the room that is left at the start, at most the total load.

    If the drops alone do not fit, the result is below any load that a route can have.
    """
    total_load = sum(node.load for node in nodes if node.load > 0)
    if capacity is None:
        return total_load
    if (spare := capacity - load_at_start(nodes)) >= 0:
        return min(spare, total_load)
    return sum(node.load for node in nodes if node.load < 0 and not node.pickup) - 1


def to_ticks(
    nodes: list[Node],
    capacity: int | None,
    travel: NDArray[np.int64],
    horizon: int,
    closed: bool,
    metric: bool,
) -> Ticks:
    """Build the solvers' arrays from nodes and a capacity that are in ticks already."""
    start = nodes[0].earliest
    _, _, opens, closes, *others, _, predecessors = zip(*nodes, strict=True)
    before = [(earlier, node) for node, stops in enumerate(predecessors) for earlier in stops]
    latest = [horizon if time is None else min(horizon, max(-1, time - start)) for time in closes]
    if not closed:
        latest[0] = horizon
    service, load, pickup, delivery = (np.array(column, dtype=np.int64) for column in others)
    ticks = Ticks(
        travel=travel,
        earliest=np.array([time - start if time > start else 0 for time in opens], dtype=np.int64),
        latest=np.array(latest, dtype=np.int64),
        service=service,
        load=load,
        pickup=pickup,
        delivery=delivery,
        capacity=_spare_capacity(nodes, capacity),
        horizon=horizon,
        metric=metric,
        before=np.array(before, dtype=np.int64).reshape(-1, 2),
    )
    make_read_only(*ticks)
    return ticks
