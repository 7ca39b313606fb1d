"""The one judge of a route: plain Python that shares no code with any solver."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple

from pdptw_bench.problem.clock import decimal
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.instance import Instance, exact_of
from pdptw_bench.problem.units import to_units


class Row(NamedTuple):
    """One line of a timetable, in the user's units. `load` is on board when the vehicle leaves."""

    stop: str
    arrival: float
    start: float
    departure: float
    load: float


class Violation(NamedTuple):
    """A broken rule.

    `rule` is "unknown", "repeated", "missing", "precedence", "road", "window" or "capacity". The
    last two have an `amount`: the lateness or the overload.
    """

    rule: str
    stop: str
    amount: float | None = None

    def __str__(self) -> str:
        return self.words(decimal(self.amount or 0))

    def words(self, amount: str) -> str:
        return {
            "unknown": "{stop} is not a stop of this instance",
            "repeated": "{stop} is served more than once",
            "missing": "{stop} is never served",
            "precedence": "{stop} comes before its pickup",
            "road": "no road leads to {stop} from the stop before",
            "window": "{stop} is reached {amount} too late",
            "capacity": "the load is {amount} above the capacity after {stop}",
        }[self.rule].format(stop=self.stop, amount=amount)


@dataclass(frozen=True)
class Schedule:
    """The judge's verdict. `rows` has a line a stop, and one for the return of a closed route."""

    route: list[str]
    rows: list[Row]
    violations: list[Violation]
    makespan: float
    travel: float
    cost: float | None  # under the instance's objective; None if a rule is broken

    @property
    def feasible(self) -> bool:
        return not self.violations


def _resolve(instance: Instance, route: Iterable[str | int]) -> tuple[list[int], list[Violation]]:
    """The route as node numbers, and each stop that it invents, repeats or misses."""
    if isinstance(route, str | bytes) or not isinstance(route, Iterable):
        raise InputError(f"expected a list of stops, not {quoted(route)}", "route")
    names = instance.names
    numbers = {name: node for node, name in enumerate(names) if node}
    order, violations = [], []
    for stop in route:
        if isinstance(stop, str):
            node = numbers.get(stop, 0)
        else:
            node = int(stop) if isinstance(stop, int | Integral) and stop is not True else 0
        if 0 < node < len(names):
            order.append(node)
        else:
            violations.append(Violation("unknown", str(stop)))
    served = Counter(order)
    violations += [Violation("repeated", names[node]) for node in served if served[node] > 1]
    violations += [Violation("missing", name) for name in numbers if numbers[name] not in served]
    return order, violations


def judge(instance: Instance, route: Iterable[str | int]) -> Schedule:
    """Drive a route, given as stop names or node numbers without the depot."""
    nodes, capacity, time_scale, load_scale, ticks = exact_of(instance)
    order, violations = _resolve(instance, route)
    ahead = set(order)
    rows = []
    here, clock, driven, load = 0, nodes[0].earliest, 0, 0
    for there in [*order, 0] if instance.return_to_depot else order:
        node = nodes[there]
        road = ticks.travel.item(here, there)
        if road > ticks.horizon:
            violations.append(Violation("road", node.name))
            road = 0
        ahead.discard(there)
        if node.pickup in ahead:
            violations.append(Violation("precedence", node.name))
        arrival = clock + road
        start = max(arrival, node.earliest)
        if node.latest is not None and start > node.latest:
            lateness = to_units(start - node.latest, time_scale)
            violations.append(Violation("window", node.name, lateness))
        load += node.load
        if capacity is not None and node.load > 0 and load > capacity:
            overload = to_units(load - capacity, load_scale)
            violations.append(Violation("capacity", node.name, overload))
        here, clock, driven = there, start + node.service, driven + road
        rows.append(
            Row(
                node.name,
                to_units(arrival, time_scale),
                to_units(start, time_scale),
                to_units(clock, time_scale),
                to_units(load, load_scale),
            )
        )
    makespan = to_units(clock - nodes[0].earliest, time_scale)
    travel = to_units(driven, time_scale)
    cost = makespan if instance.objective == "makespan" else travel
    names = [nodes[node].name for node in order]
    return Schedule(names, rows, violations, makespan, travel, None if violations else cost)
