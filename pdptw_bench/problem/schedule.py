"""The one judge of a route: plain Python that shares no code with any solver."""

import unicodedata
import warnings
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple

from pdptw_bench.problem.building.exact import load_at_start
from pdptw_bench.problem.clock import decimal
from pdptw_bench.problem.errors import InputError, InputWarning, listed, quoted, unknown
from pdptw_bench.problem.instance import (
    LEFT_OPEN,
    Instance,
    exact_of,
    finish_of,
    is_open_by_default,
    nodes_by_location,
    origin_of,
)
from pdptw_bench.problem.numbering import NUMBERINGS, is_inside_a_solver
from pdptw_bench.problem.units import to_units


class Row(NamedTuple):
    """One line of a timetable, in the instance's own units.

    Attributes:
        stop: The stop's name. The last row of a closed route is "depot" after a return, or "end" at
            an `end_location`.
        arrival: When the vehicle arrives.
        start: When service starts: on arrival, or when the window opens if that is later.
        departure: When service ends and the vehicle leaves.
        load: What is on board when it leaves.
    """

    stop: str
    arrival: float
    start: float
    departure: float
    load: float


class Violation(NamedTuple):
    """A rule that a route breaks. `str(violation)` says it in words.

    Attributes:
        rule: "unknown" (no such stop), "repeated", "missing", "precedence" (a delivery before its
            pickup), "before" (a stop ahead of one that it must follow), "road" (no road from the
            stop before), "window" or "capacity".
        stop: The name of the stop where it is broken.
        amount: The lateness for "window", the overload for "capacity", and otherwise None.
    """

    rule: str
    stop: str
    amount: float | None = None

    def __str__(self) -> str:
        return self.words(decimal(self.amount or 0))

    def words(self, amount: str) -> str:
        """Say it in words, with the amount written in your own way.

        Args:
            amount: The text to show for the lateness or the overload, such as "5 min".

        Returns:
            A clause such as "3+ is reached 5 min too late".
        """
        if (self.rule, self.stop) == ("capacity", "depot"):
            return f"the load is {amount} above the capacity on leaving the depot"
        return {
            "unknown": "{stop} is not a stop of this instance",
            "repeated": "{stop} is served more than once",
            "missing": "{stop} is never served",
            "precedence": "{stop} comes before its pickup",
            "before": "{stop} comes before a stop that it must follow",
            "road": "no road leads to {stop} from the stop before",
            "window": "{stop} is reached {amount} too late",
            "capacity": "the load is {amount} above the capacity after {stop}",
        }[self.rule].format(stop=self.stop, amount=amount)


class Premature(Violation):
    """A violation of `before` that knows the other stops, for which the tuple has no field."""

    awaited: Sequence[str] = ()  # a copy that is made from the fields alone does not know them

    def words(self, amount: str) -> str:
        if not self.awaited:
            return super().words(amount)
        return f"{self.stop} comes before {listed(self.awaited, 5)}, which it must follow"


def _premature(stop: str, awaited: list[str]) -> Violation:
    violation = Premature("before", stop)
    violation.awaited = awaited
    return violation


@dataclass(frozen=True)
class Schedule:
    """What `judge` finds: a route's timetable, its costs and the rules that it breaks.

    An infeasible route is still driven as given, so it has `rows` and the three measures too. A
    missing road then takes no time.

    Attributes:
        route: The stops' names, without the depot and without any unknown stop.
        rows: A `Row` for each stop of `route`, and one more for the end of a closed route.
        violations: A `Violation` for each broken rule; empty if the route is feasible.
        makespan: The time from the depot's opening to the end of the route.
        travel: The sum of the travel times.
        cost: The measure that the instance's objective names, or None if a rule is broken.
        duration: The time from leaving to the end of the route. For this the vehicle puts off
            leaving to avoid waiting, as far as the deadlines allow.
        departure: When the vehicle leaves the depot in `rows`. That is the depot's opening, except
            under the objective "duration".
    """

    route: list[str]
    rows: list[Row]
    violations: list[Violation]
    makespan: float
    travel: float
    cost: float | None
    duration: float = 0
    departure: float = 0

    @property
    def feasible(self) -> bool:
        """Whether the route keeps every rule."""
        return not self.violations


def _is_number(stop: object) -> bool:
    return isinstance(stop, int | Integral) and not isinstance(stop, bool)


def _by_location(instance: Instance, route: list[Any]) -> list[Any]:
    """Locations as nodes, without the depot at either end."""
    if not any(map(_is_number, route)):
        return route
    nodes = nodes_by_location(instance)
    stops = [nodes.get(stop, f"location {stop}") if _is_number(stop) else stop for stop in route]
    if stops[-1] == 0 and is_open_by_default(instance) and not is_inside_a_solver():
        warnings.warn(f"{instance.name}: {LEFT_OPEN}", InputWarning, stacklevel=4)
    return stops[stops[0] == 0 : -1 if stops[-1] == 0 else None]


def _warn_of_two_numberings(instance: Instance, route: list[Any]) -> None:
    if not origin_of(instance).own_numbers or is_inside_a_solver():
        return
    for node, location in enumerate(instance.node_locations):
        if node and node != location and any(map(_is_number, route)):
            message = (
                f"{instance.name}: the route's numbers are read as nodes, and node {node} is at "
                f'location {location}; pass numbering="location" if they are rows of your arrays '
                'or positions in your file, and numbering="node" if not'
            )
            warnings.warn(message, InputWarning, stacklevel=4)
            return


def _as_nodes(instance: Instance, route: Iterable[str | int], numbering: str | None) -> list[Any]:
    if isinstance(route, str | bytes) or not isinstance(route, Iterable):
        raise InputError(f"expected a list of stops, not {quoted(route)}", "route")
    stops = list(route)
    if numbering is None:
        _warn_of_two_numberings(instance, stops)
    elif numbering not in NUMBERINGS:
        raise InputError(unknown("numbering", numbering, NUMBERINGS))
    return _by_location(instance, stops) if numbering == "location" else stops


def _in_own_form(route: list[Any], names: Collection[str]) -> list[Any]:
    """Names that differ only in Unicode form are the same, unless the instance has both."""
    own = {unicodedata.normalize("NFC", name): name for name in names}
    return [
        own.get(unicodedata.normalize("NFC", stop), stop)
        if isinstance(stop, str) and stop not in names
        else stop
        for stop in route
    ]


def _resolve(instance: Instance, route: list[Any]) -> tuple[list[int], list[Violation]]:
    """The route as node numbers, and each stop that it invents, repeats or misses."""
    names = instance.names
    if set(map(type, route)) == {int} and sorted(route) == list(range(1, len(names))):
        return route, []  # as solvers give it
    numbers = {name: node for node, name in enumerate(names) if node}
    if {*map(type, route)} == {str} and len(route) == len(numbers) and numbers.keys() == {*route}:
        return list(map(numbers.__getitem__, route)), []  # the usual case, quickly
    if any(isinstance(stop, str) and stop not in numbers for stop in route):
        route = _in_own_form(route, numbers)
    order, violations = [], []
    for stop in route:
        node = numbers.get(stop, 0) if isinstance(stop, str) else _is_number(stop) and int(stop)
        if 0 < node < len(names):
            order.append(node)
        else:
            violations.append(Violation("unknown", str(stop)))
    if len(order) == len(set(order)) == len(numbers):
        return order, violations
    served = Counter(order)
    violations += [Violation("repeated", names[node]) for node in served if served[node] > 1]
    violations += [Violation("missing", name) for name in numbers if numbers[name] not in served]
    return order, violations


class _Drive(NamedTuple):
    rows: list[Row]
    violations: list[Violation]
    end: int
    driven: int
    delay: int  # how much later it could have left, to end no later and miss no window


def _drive(instance: Instance, order: list[int], departure: int, timetable: bool) -> _Drive:
    """Simulate a route. `slack` is the departure's forward time slack (Savelsbergh 1992)."""
    nodes, capacity, time_scale, load_scale, ticks = exact_of(instance)
    ahead, finish = set(order), finish_of(instance)
    rows, violations = [], []
    here, clock, driven, load = 0, departure, 0, load_at_start(nodes)
    waited, slack = 0, ticks.horizon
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
        here, clock, driven = there, start + node.service, driven + road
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
    return schedule_of(instance, _as_nodes(instance, route, numbering))


def schedule_of(instance: Instance, route: list[Any], timetable: bool = True) -> Schedule:
    """Judge names or nodes. Without the timetable, which is half the work, `rows` is empty."""
    nodes, _, scale, _, _ = exact_of(instance)
    order, violations = _resolve(instance, route)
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
