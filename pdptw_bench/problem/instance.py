"""Define `Instance`, one vehicle's problem, and the private functions that look inside one."""

import copy
import dataclasses
import sys
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.building import roads
from pdptw_bench.problem.building.before import checked_before, refuse_old_nodes, with_predecessors
from pdptw_bench.problem.building.by_location import named_pairs, parts_of
from pdptw_bench.problem.building.exact import Exact, load_at_start, scale_to_ticks
from pdptw_bench.problem.building.labelled import (
    in_order_of,
    latitude_first,
    refuse_units,
    row_labels,
)
from pdptw_bench.problem.building.lists import checked_list, with_ids
from pdptw_bench.problem.building.nodes import Node, checked_location, checked_nodes
from pdptw_bench.problem.doubts.doubt import Provenance
from pdptw_bench.problem.doubts.raising import raise_doubts
from pdptw_bench.problem.errors import InputError, quoted, unknown
from pdptw_bench.problem.numbering import Origin
from pdptw_bench.problem.parts import Depot, Request, Visit
from pdptw_bench.problem.rules import RULES
from pdptw_bench.problem.ticks import Ticks, make_read_only
from pdptw_bench.problem.units import limit_micros, micros, to_units

OBJECTIVES = ("makespan", "travel", "duration")
MAX_STOPS = 5000


class _Unstated(int):
    """A default of False that can be told from a False that was given."""

    def __repr__(self) -> str:
        return "False"


UNSTATED: Any = _Unstated()


class _ReturnToDepot:
    """The descriptor of the field `return_to_depot`.

    Everyone reads a plain bool from it, except `dataclasses.replace`. That function reads each
    field that it is not given, and passes it to the constructor. If it read False, a route's end
    that nobody has stated would count as stated in the copy.
    """

    def __get__(self, instance: "Instance | None", owner: type | None = None) -> Any:
        if instance is None:
            return UNSTATED
        reader = sys._getframe(1)
        is_replace = reader.f_globals is vars(dataclasses) and "replace" in reader.f_code.co_name
        if is_replace and instance._open_by_default:
            return UNSTATED
        return vars(instance)["return_to_depot"]

    def __set__(self, instance: "Instance", value: Any) -> None:
        vars(instance)["return_to_depot"] = value


class _Heritage(NamedTuple):
    """What a copy by `dataclasses.replace` needs to know of the instance that it was made from."""

    origin: Origin
    names: tuple[str, ...]
    before: Any


class Arrays(NamedTuple):
    """An instance as read-only NumPy arrays by node, in the instance's own units.

    Node 0 is the depot. Request k, counted from 0, has its pickup at node 2k + 1 and its delivery
    at node 2k + 2. The visits follow. Node 0 also stands for the end of the route.

    Attributes:
        travel: `travel[i, j]` is the travel time from node i to node j; infinite if there is no
            road. Column 0 is the way to the end of the route, and is all 0 if the route is open.
        earliest: The earliest start of service. `earliest[0]` is when the depot opens.
        latest: The latest start of service; infinite without a deadline. `latest[0]` is the
            deadline for the end of the route, and is infinite if the route is open.
        service: The time spent at each stop.
        load: What each stop adds to the load on board: positive at a pickup, negative at its
            delivery, and `collect - drop` at a visit. The load begins at `Instance.load_at_start`.
        pickup: For a delivery, the node of its pickup; 0 at any other node.
        delivery: For a pickup, the node of its delivery; 0 at any other node.
        capacity: The most that may be on board, as one number; infinite without a limit.
    """

    travel: NDArray[np.float64]
    earliest: NDArray[np.float64]
    latest: NDArray[np.float64]
    service: NDArray[np.float64]
    load: NDArray[np.float64]
    pickup: NDArray[np.int64]
    delivery: NDArray[np.int64]
    capacity: float


def check_objective(objective: str) -> None:
    """Raise InputError unless this is the name of an objective."""
    if not isinstance(objective, str) or objective not in OBJECTIVES:
        raise InputError(unknown("objective", objective, OBJECTIVES))


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """One vehicle's problem. It is checked when it is made, and cannot be changed afterwards.

    The arguments are the keys of the JSON format (docs/formats.md#json), and each is also an
    attribute. Tables may be lists, NumPy arrays or data frames; they are copied into read-only
    arrays. A frame's rows give the order of the locations, and its columns are matched by label.

    Args:
        depot: A `Depot`. The default is location 0, open from time 0.
        requests: The `Request`s. There must be at least one request or visit.
        visits: The `Visit`s.
        locations: A row for each location: (x, y), or (latitude, longitude). Required unless there
            are `travel_times`.
        travel_times: A square matrix of times from the row's location to the column's, with None or
            infinity for no road. If given, it is used instead of the coordinates.
        rounding: How times computed from coordinates are rounded: "none", "nearest" or "ceil".
        capacity: The most that may be on board, or None for no limit.
        return_to_depot: Whether the route ends back at the depot. With neither this nor an
            `end_location`, the route is open: it ends with its last service.
        objective: "makespan", "travel" or "duration" (docs/formats.md#the-problem).
        name: The name shown in tables and messages.
        location_names: A name for each location, shown in timetables.
        clock_times: Whether times are minutes after midnight, to be shown as in 08:30.
        end_location: The location where the route ends, instead of a return to the depot.
        coordinates: "plane", or "degrees" if `locations` are latitudes and longitudes.
        speed: The speed in km/h that turns degrees into minutes of travel. Required with "degrees"
            unless there are `travel_times`, and refused otherwise.
        before: Pairs of stop names, such as ("key", "sofa-"): the first is served at some time
            before the second. The attribute holds them as an array with a row of two nodes each.

    Raises:
        InputError: An argument is malformed or contradicts another, or the instance is beyond the
            limits (docs/formats.md#limits). An instance without a feasible route is not an error.
    """

    _: KW_ONLY
    depot: Depot = field(default_factory=Depot)
    requests: Sequence[Request] = ()
    visits: Sequence[Visit] = ()
    locations: Any = None
    travel_times: Any = None
    rounding: str = "none"
    capacity: float | None = None
    return_to_depot: bool = _ReturnToDepot()  # type: ignore[assignment]
    objective: str = "makespan"
    name: str = "instance"
    location_names: Sequence[str] | None = None
    clock_times: bool = False
    end_location: int | None = None
    coordinates: str = "plane"
    speed: float | None = None
    before: Any = ()
    _exact: Exact = field(init=False)
    _heritage: Any = None
    _open_by_default: bool = field(init=False, default=False)

    def __post_init__(self) -> None:
        check_objective(self.objective)
        self._check_settings()
        self._set("requests", checked_list(self.requests, Request, "requests"))
        self._set("visits", checked_list(self.visits, Visit, "visits"))
        stops = 2 * len(self.requests) + len(self.visits)
        if not stops:
            raise InputError("there is nothing to serve: give requests or visits")
        if stops > MAX_STOPS:
            raise InputError(f"{stops:,} stops are more than the limit of {MAX_STOPS:,}")
        self._set("requests", with_ids(self.requests, 1, "requests"))
        self._set("visits", with_ids(self.visits, len(self.requests) + 1, "visits"))
        places = self._check_places()
        self._check_location_names(places)
        nodes = checked_nodes(self.depot, self.requests, self.visits, places)
        source: _Heritage | None = self._heritage
        if source:
            refuse_old_nodes(self.before, source.before, source.names)
        self._set("before", checked_before(self.before, nodes))
        nodes = with_predecessors(nodes, self.before)
        times, metric = self._times_by_node([node.location for node in nodes], places)
        capacity = limit_micros(self.capacity, "capacity")
        exact = scale_to_ticks(
            nodes,
            capacity,
            times,
            closed=is_closed(self),
            metric=metric,
            in_minutes=self.clock_times,
        )
        self._set("_exact", exact)
        origin = Origin(range(places), own_numbers=False)
        if source and len(source.origin.positions) == places:
            origin = source.origin
        self._set(
            "_heritage", _Heritage(origin, self.names if len(self.before) else (), self.before)
        )

    @property
    def _origin(self) -> Origin:
        origin: Origin = self._heritage.origin
        return origin

    @classmethod
    def from_arrays(
        cls,
        *,
        pairs: Any = (),
        loads: Any = None,
        windows: Any = None,
        service: Any = None,
        drop: Any = None,
        collect: Any = None,
        before: Any = None,
        **others: Any,
    ) -> "Instance":
        """Build an instance from lists that are indexed by location, as most solvers hold them.

        Location 0 is the depot. Every other location, except an `end_location`, is one stop: a
        pickup or a delivery if it is in `pairs`, and otherwise a visit. A request's id is the
        number of its pickup's location, and a visit's id is the number of its own.

        Args:
            pairs: For each request, its (pickup, delivery) locations.
            loads: For each request, its load. The default is 0.
            windows: For each location, its (earliest, latest), or None. The default is no windows.
            service: For each location, its service time; 0 at the depot. The default is 0.
            drop: For each location, the `drop` of its visit; 0 elsewhere. The default is 0.
            collect: For each location, the `collect` of its visit; 0 elsewhere. The default is 0.
            before: Pairs of locations: the first is served at some time before the second.
            **others: Any arguments of `Instance` except `depot`, `requests` and `visits`. Either
                `locations` or `travel_times` is required.

        Returns:
            The `Instance`.

        Raises:
            InputError: A list has the wrong length, a location is used twice, or `Instance` refuses
                the result.

        Warns:
            InputWarning: The instance is implausible (docs/own-data.md#doubts).
        """
        by_location = {"windows": windows, "service": service, "drop": drop, "collect": collect}
        labels = row_labels(others.get("travel_times")) or row_labels(others.get("locations"))
        for name, values in by_location.items():
            refuse_units(values, name)
        columns = [in_order_of(labels, values) for values in by_location.values()]
        if others.get("travel_times") is not None:
            places = len(roads.checked_travel_times(others["travel_times"]))
        elif others.get("locations") is not None:
            places = len(roads.checked_locations(others["locations"]))
        else:
            raise InputError("give locations or travel_times")
        windows, service, drop, collect = columns
        end = others.get("end_location")
        depot, requests, visits = parts_of(
            places, pairs, loads, windows, service, drop, collect, end
        )
        before = () if before is None else named_pairs(before, places, requests, visits)
        instance = cls(depot=depot, requests=requests, visits=visits, before=before, **others)
        raise_doubts(instance, Provenance(instance.name))
        return with_origin(instance, Origin(range(places)))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Restore a copy or a pickle, whose arrays NumPy would leave open to writing."""
        vars(self).update(state)
        if "_origin" in state:  # it was pickled by a release that kept the origin by itself
            self._set("_heritage", _Heritage(vars(self).pop("_origin"), (), ()))
        make_read_only(*state.values(), *self._exact.ticks, *state.get("arrays", ()))

    def _set(self, name: str, value: object) -> None:
        """Set a field, although the dataclass is frozen."""
        object.__setattr__(self, name, value)

    def _check_settings(self) -> None:
        """Check the rounding, name, route's end, `clock_times` and speed, and normalise flags."""
        if not isinstance(self.rounding, str) or self.rounding not in roads.ROUNDINGS:
            raise InputError(unknown("rounding", self.rounding, roads.ROUNDINGS))
        if not isinstance(self.name, str):
            raise InputError(f"expected text, not {quoted(self.name)}", "name")
        if self.return_to_depot is UNSTATED:
            self._set("return_to_depot", False)
            self._set("_open_by_default", self.end_location is None)
        for key in ("return_to_depot", "clock_times"):
            value = getattr(self, key)
            if not isinstance(value, bool | np.bool_):
                raise InputError(f"expected true or false, not {quoted(value)}", key)
            self._set(key, bool(value))
        if self.end_location is not None and self.return_to_depot:
            cause = "a route ends there or returns to the depot, not both; drop return_to_depot"
            raise InputError(cause, "end_location")
        self._check_speed()

    def _check_speed(self) -> None:
        """Check `coordinates`, and that there is a speed exactly when degrees need one."""
        if not isinstance(self.coordinates, str) or self.coordinates not in roads.COORDINATES:
            raise InputError(unknown("coordinates", self.coordinates, roads.COORDINATES))
        needed = self.coordinates == "degrees" and self.travel_times is None
        if self.speed is None:
            if needed:
                raise InputError("latitude and longitude need a speed, in km/h", "speed")
        elif not needed:
            cause = 'a speed goes only with "coordinates": "degrees", and no travel_times'
            raise InputError(cause, "speed")
        elif not micros(self.speed, "speed"):
            raise InputError("expected km/h above 0", "speed")

    def _check_location_names(self, places: int) -> None:
        if self.location_names is not None:
            names = checked_list(self.location_names, str, "location_names")
            if len(names) != places:
                raise InputError(f"{len(names)} names for {places} locations", "location_names")
            self._set("location_names", names)

    def _check_places(self) -> int:
        """Check and store the coordinates and the matrix, and return the number of locations."""
        if self.locations is not None:
            points = in_order_of(row_labels(self.travel_times), self.locations)
            points = latitude_first(points) if self.coordinates == "degrees" else points
            self._set("locations", roads.checked_locations(points))
            if self.coordinates == "degrees":
                roads.check_degrees(self.locations)
        if self.travel_times is None:
            if self.locations is None:
                raise InputError("give locations or travel_times")
            return len(self.locations)
        self._set("travel_times", roads.checked_travel_times(self.travel_times))
        places = len(self.travel_times)
        if self.locations is not None and len(self.locations) != places:
            raise InputError(f"{places} rows for {len(self.locations)} locations", "travel_times")
        return places

    def _times_by_node(self, at: list[int], places: int) -> tuple[NDArray[np.float64], bool]:
        """Return the travel times by node, and whether they surely keep the triangle inequality.

        `at` has the location of each node, and `places` is the number of locations.
        """
        if self.end_location is None:
            return self._times_between(at)
        end = checked_location(self.end_location, places, "end_location")
        self._set("end_location", end)
        times, metric = self._times_between([*at, end])
        times[1:, 0] = times[1:, -1]  # column 0 is the way to the route's end
        return np.ascontiguousarray(times[:-1, :-1]), metric

    def _times_between(self, places: list[int]) -> tuple[NDArray[np.float64], bool]:
        """Return the times among these locations, and whether they are known to be metric."""
        if self.travel_times is not None:
            return roads.between_nodes(self.travel_times, places), False
        points = self.locations[places]
        if self.speed is not None:
            return roads.great_circles(points, float(self.speed), self.rounding), False
        # Rounding up keeps the triangle inequality wherever floating point finds the true ceiling.
        on_grid = bool((points == np.floor(points)).all() and np.ptp(points, axis=0).max() < 1e5)
        return roads.euclidean(points, self.rounding), on_grid and self.rounding == "ceil"

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Each node's name: "depot", "7+" and "7-" for a request with the id 7, a visit's id."""
        return tuple(node.name for node in self._exact.nodes)

    @property
    def node_locations(self) -> tuple[int, ...]:
        """Each node's location, from 0: its row in your arrays, or its position in its file."""
        positions = self._origin.positions
        return tuple([positions[node.location] for node in self._exact.nodes])

    @property
    def load_at_start(self) -> float:
        """The load on board when the vehicle leaves the depot: the sum of the visits' drops."""
        return to_units(load_at_start(self._exact.nodes), self._exact.load_scale)

    @cached_property
    def arrays(self) -> Arrays:
        """The instance as `Arrays`, for a solver of your own."""
        nodes, capacity, time_scale, load_scale, ticks = self._exact
        latest = [np.inf if node.latest is None else node.latest / time_scale for node in nodes]
        if not is_closed(self):
            latest[0] = np.inf
        arrays = Arrays(
            travel=np.where(ticks.travel > ticks.horizon, np.inf, ticks.travel / time_scale),
            earliest=np.array([node.earliest / time_scale for node in nodes]),
            latest=np.array(latest),
            service=ticks.service / time_scale,
            load=ticks.load / load_scale,
            pickup=ticks.pickup.copy(),
            delivery=ticks.delivery.copy(),
            capacity=np.inf if capacity is None else capacity / load_scale,
        )
        make_read_only(*arrays)
        return arrays

    def with_objective(self, objective: str | None) -> "Instance":
        """The same problem under another objective.

        Args:
            objective: "makespan", "travel" or "duration"; None keeps the present one.

        Returns:
            A new `Instance`, or this one if the objective is the same.

        Raises:
            InputError: The objective is unknown.
        """
        if objective is None or objective == self.objective:
            return self
        check_objective(objective)
        other = copy.copy(self)
        other._set("objective", objective)
        return other

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Have Hypothesis show it by its `repr`, and not field by field."""
        printer.text(repr(self))

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {len(self.requests)} requests, "
            f"{len(self.visits)} visits, {self.objective}>"
        )


def checked_instance(given: object) -> Instance:
    """Return the argument of a public function, which is refused unless it is an instance."""
    if not isinstance(given, Instance):
        cause = f"expected an Instance, not {quoted(given)}; pdptw_bench.read reads a file"
        raise InputError(cause, "instance")
    return given


def exact_of(instance: Instance) -> Exact:
    """Return the instance in whole numbers, for the judge, the readers and our own solvers."""
    return instance._exact


def unrounded_times(instance: Instance) -> NDArray[np.float64]:
    """Return the travel times by node as they were given or computed, before they became ticks."""
    locations = [node.location for node in instance._exact.nodes]
    times = instance._times_by_node(locations, len(instance._origin.positions))[0]
    if not is_closed(instance):
        times[:, 0] = 0
    return times


def ticks_of(instance: Instance) -> Ticks:
    """Return the instance as the integer arrays that the built-in solvers read."""
    return instance._exact.ticks


def rules_of(instance: Instance) -> list[str]:
    """List the rules that the instance uses, among those that a solver must declare."""
    return [rule for rule in RULES if len(getattr(instance, rule))]


def is_closed(instance: Instance) -> bool:
    """Whether the route goes on after its last stop: home, or to another end."""
    return instance.return_to_depot or instance.end_location is not None


def is_open_by_default(instance: Instance) -> bool:
    """Whether the route is open only because nobody said where it ends."""
    return instance._open_by_default


def finish_of(instance: Instance) -> Node | None:
    """Return the node where a closed route ends, with the depot's hours; None if it is open."""
    depot = instance._exact.nodes[0]
    if instance.end_location is not None:
        return depot._replace(name="end", location=instance.end_location)
    return depot if instance.return_to_depot else None


def with_exact(instance: Instance, exact: Exact) -> Instance:
    """Return a copy of the instance with other exact numbers.

    Its public fields are not changed to match, so only code that reads nothing but `exact_of` may
    use the copy.
    """
    other = copy.copy(instance)
    for cached in ("names", "arrays"):
        vars(other).pop(cached, None)
    other._set("_exact", exact)
    return other


def origin_of(instance: Instance) -> Origin:
    """Return how the instance's source numbers its places, and what else is kept from it."""
    return instance._origin


def with_origin(instance: Instance, origin: Origin) -> Instance:
    """Set the origin in place, and return the instance. Only the code that built it may do so."""
    instance._set("_heritage", instance._heritage._replace(origin=origin))
    return instance
