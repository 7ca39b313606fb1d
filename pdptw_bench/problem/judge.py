"""Judge a route. This is the only judge: plain Python that shares no code with any solver."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from pdptw_bench.problem.building.exact import load_at_start
from pdptw_bench.problem.instance import (
    Instance,
    exact_of,
    finish_of,
)
from pdptw_bench.problem.route_stops import names_or_nodes, resolve_route
from pdptw_bench.problem.schedule import Premature, Row, Schedule, Violation
from pdptw_bench.problem.units import to_units


def _premature(stop: str, awaited: list[str]) -> Violation:
    """Return the violation of `before` by a stop that is served ahead of the `awaited` ones."""
    violation = Premature("before", stop)
    violation.awaited = awaited
    return violation


class _Drive(NamedTuple):
    """The outcome of simulating a route. `end`, `driven` and `delay` are in ticks."""

    rows: list[Row]
    violations: list[Violation]
    end: int  # the time at which the route ends
    driven: int  # the sum of the travel times
    delay: int  # how much later it could have left, to end no later and miss no window


def _drive(instance: Instance, order: list[int], departure: int, timetable: bool) -> _Drive:
    """Simulate the nodes of `order` from the time `departure`, and note each broken rule."""
    nodes, capacity, time_scale, load_scale, ticks = exact_of(instance)
    ahead = set(order)  # the stops that are still to be served
    finish = finish_of(instance)
    rows = []
    violations = []
    here = 0
    clock = departure
    driven = 0
    load = load_at_start(nodes)
    waited = 0
    slack = ticks.horizon  # the departure's forward time slack (Savelsbergh 1992)
    if capacity is not None and load > capacity:
        violations.append(Violation("capacity", "depot", to_units(load - capacity, load_scale)))
    for there in [*order, 0] if finish else order:
        node = finish if finish and not there else nodes[there]
        road = ticks.travel.item(here, there)
        if road > ticks.horizon:
            violations.append(Violation("road", node.name))
            road = 0
        ahead.discard(there)
        if node.pickup in ahead:
            violations.append(Violation("precedence", node.name))
        if node.predecessors and not ahead.isdisjoint(node.predecessors):
            awaited = [nodes[other].name for other in node.predecessors if other in ahead]
            violations.append(_premature(node.name, awaited))
        arrival = clock + road
        start = max(arrival, node.earliest)
        waited += start - arrival
        if node.latest is not None:
            if waited + node.latest - start < slack:
                slack = waited + node.latest - start
            if start > node.latest:
                lateness = to_units(start - node.latest, time_scale)
                violations.append(Violation("window", node.name, lateness))
                slack = 0
        load += node.load
        if capacity is not None and node.load > 0 and load > capacity:
            overload = to_units(load - capacity, load_scale)
            violations.append(Violation("capacity", node.name, overload))
        here = there
        clock = start + node.service
        driven += road
        if not timetable:
            continue
        rows.append(
            Row(
                node.name,
                to_units(arrival, time_scale),
                to_units(start, time_scale),
                to_units(clock, time_scale),
                to_units(load, load_scale),
            )
        )
    return _Drive(rows, violations, clock, driven, max(0, min(waited, slack)))


def judge(instance: Instance, route: Iterable[str | int], numbering: str | None = None) -> Schedule:
    """Check a route against every rule, and compute its timetable and its cost.

    Args:
        instance: The `Instance`.
        route: The stops in order, as names or numbers, without the depot.
        numbering: What a number means. With "node" it is a node, as in `Arrays`. With "location" it
            is a row of your own arrays, or a position from 0 in the instance's file, and the depot
            may stand at either end. None reads numbers as nodes.

    Returns:
        A `Schedule`. A route that breaks a rule, or names an unknown stop, is not an error: see its
        `violations`.

    Raises:
        InputError: `route` is not a list of stops, or `numbering` is unknown. Or locations are
            given for an instance where they are ambiguous: two nodes share one, or the instance is
            one route of a fleet.

    Warns:
        InputWarning: Numbers are given without `numbering`, for an instance from `from_arrays` or a
            published file whose nodes and locations differ. Or locations end at the depot, and the
            instance is open only by default. There is no warning inside a solver.
    """
    return schedule_of(instance, names_or_nodes(instance, route, numbering))


def schedule_of(instance: Instance, route: list[Any], timetable: bool = True) -> Schedule:
    """Judge a route of names or nodes.

    If `timetable` is false, which saves half the work, the result's `rows` are empty.
    """
    nodes, _, scale, _, _ = exact_of(instance)
    order, violations = resolve_route(instance, route)
    opening = departure = nodes[0].earliest
    rows, broken, end, driven, delay = _drive(instance, order, opening, timetable)
    violations += broken
    if instance.objective == "duration" and delay:
        departure += delay
        rows = _drive(instance, order, departure, timetable).rows
    costs = {
        "makespan": to_units(end - opening, scale),
        "travel": to_units(driven, scale),
        "duration": to_units(end - opening - delay, scale),
    }
    return Schedule(
        [nodes[node].name for node in order],
        rows,
        violations,
        cost=None if violations else costs[instance.objective],
        departure=to_units(departure, scale),
        **costs,
    )
