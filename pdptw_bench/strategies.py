"""Tiny, awkward instances for Hypothesis, on which to hold a solver of your own against `dp`.

Each is drawn round a planted route: its windows and its capacity leave that route a little slack,
or, unless a route is asked for, a little too little. All that is drawn for a stop stays with that
stop, so that Hypothesis can shrink an instance by leaving stops out.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise, product, starmap
from typing import Any, NamedTuple

from pdptw_bench.formats.writing import to_json
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.instance import MAX_STOPS, OBJECTIVES, Instance, check_objective
from pdptw_bench.problem.parts import Depot, Request, Stop, Visit, Window

try:
    import hypothesis
    from hypothesis import strategies as st
except ImportError:
    raise ImportError("pdptw_bench.strategies needs Hypothesis: pip install hypothesis") from None

__all__ = ["instances"]

_POINTS = [(x, y) for x in (0, 1, 3, 7) for y in (0, 2, 5)]
_SLACKS = (0, 1, 3, 8)  # of the planted route, in time or in capacity
_TOO_LITTLE = -1
_WAITS = (0, 2, 9)
_ODD_LENGTHS = (0, 4, 15, 30)
_TURNS = 4

_Matrix = list[list[Any]]


class _AllowedRules(NamedTuple):
    """The arguments of `instances`."""

    max_stops: int
    feasible: bool
    objectives: tuple[str, ...]
    requests: bool
    visits: bool
    windows: bool
    service: bool
    capacity: bool
    drops: bool
    before: bool
    closed: bool
    shared_places: bool
    missing_roads: bool
    detours: bool
    asymmetric: bool


class _OddRoad(NamedTuple):
    """The roads to a stop from all stops of one turn, which are not as their points say."""

    turn: int
    length: int | None
    is_one_way: bool


class _DrawnStop(NamedTuple):
    """What is drawn for a stop, or for the depot."""

    point: tuple[int, int]
    turn: int  # the planted route takes the stops in the order of these
    service: int
    window: tuple[int, int, int] | None  # the planted wait, and the slack before and after it
    odd_road: _OddRoad | None


class _DrawnJob(NamedTuple):
    """A request, with two stops and a load; or a visit, with one stop, a drop and a collection."""

    stops: tuple[_DrawnStop, ...]
    loads: tuple[int, ...]


def _maybe(values: Iterable[Any], is_on: bool) -> st.SearchStrategy[Any]:
    """Draw None, or as often one of the values. It is a single choice, which shrinks quickly."""
    listed = list(values) if is_on else []
    return st.sampled_from([None] * max(1, len(listed)) + listed)


def _slacks(on: _AllowedRules) -> tuple[int, ...]:
    """List the slacks, the tightest first: under it, a failure needs the fewest stops."""
    return _SLACKS if on.feasible else (_TOO_LITTLE, *_SLACKS)


def _stops(on: _AllowedRules) -> st.SearchStrategy[_DrawnStop]:
    """Return a strategy that draws one stop under the allowed rules."""
    lengths = [*_ODD_LENGTHS, None] if on.missing_roads else _ODD_LENGTHS
    ways = [False, True] if on.asymmetric else [False]
    return st.builds(
        _DrawnStop,
        st.sampled_from(_POINTS),
        st.integers(0, _TURNS - 1),
        st.sampled_from([0, 1, 4] if on.service else [0]),
        _maybe(product(_WAITS, _SLACKS, _slacks(on)), on.windows),
        _maybe(starmap(_OddRoad, product(range(_TURNS), lengths, ways)), True),
    )


def _jobs(on: _AllowedRules) -> st.SearchStrategy[_DrawnJob]:
    """Return a strategy that draws one visit or request under the allowed rules."""
    stop = _stops(on)
    loads = [0, 1, 2] if on.capacity else [0]
    kinds = []
    if on.visits:
        drop_and_collect = st.sampled_from([*product(loads if on.drops else [0], repeat=2)])
        kinds.append(st.builds(_DrawnJob, st.tuples(stop), drop_and_collect))
    if on.requests and on.max_stops > 1:
        kinds.append(st.builds(_DrawnJob, st.tuples(stop, stop), st.tuples(st.sampled_from(loads))))
    return st.one_of(kinds)


def _job_lists(on: _AllowedRules) -> st.SearchStrategy[list[_DrawnJob]]:
    """Return a strategy that draws one or more jobs, any of which is easily shrunk away.

    Hypothesis deletes only a few choices at a time, and a job has more. So each job has one more
    choice, which says whether it is kept, and which shrinks to False.
    """

    def kept(drawn: list[tuple[bool, _DrawnJob]]) -> list[_DrawnJob]:
        return [job for is_kept, job in drawn if is_kept] or [drawn[0][1]]

    is_kept = st.sampled_from([False, True, True, True, True, True])
    return st.lists(st.tuples(is_kept, _jobs(on)), min_size=1, max_size=on.max_stops).map(kept)


class _Builder:
    """Makes an instance of what was drawn. Stops go by their nodes, so node 0 is the depot."""

    def __init__(
        self, on: _AllowedRules, depot: _DrawnStop, jobs: list[_DrawnJob], end: int | None
    ) -> None:
        self._on = on
        totals = accumulate(len(job.stops) for job in jobs)
        jobs = [job for job, total in zip(jobs, totals, strict=True) if total <= on.max_stops]
        self._requests = [job for job in jobs if len(job.stops) == 2]
        self._visits = [job for job in jobs if len(job.stops) == 1]
        self._nodes = [
            depot,
            *(stop for job in self._requests + self._visits for stop in job.stops),
        ]
        points = [stop.point for stop in self._nodes]
        self._places = [
            points.index(point) if on.shared_places else node for node, point in enumerate(points)
        ]
        self._end = None if end is None else self._places[-1] if end else 0
        self._route = sorted(range(1, len(self._nodes)), key=lambda node: self._nodes[node].turn)
        for pickup in range(1, 2 * len(self._requests), 2):
            first, second = sorted([self._route.index(pickup), self._route.index(pickup + 1)])
            self._route[first], self._route[second] = pickup, pickup + 1

    def _odd_roads(self) -> Iterator[tuple[list[tuple[int, int]], int | None]]:
        """Yield each road that is not as the points say: its directions, and its time or None."""
        for head, stop in enumerate(self._nodes):
            for tail, other in enumerate(self._nodes):
                if (road := stop.odd_road) and road.turn == other.turn and tail != head:
                    there, back = (tail, head), (head, tail)
                    yield [there] if road.is_one_way else [there, back], road.length

    def _roads(self) -> _Matrix:
        """Return the travel times. If a route is asked for, no planted road is missing."""
        points = [stop.point for stop in self._nodes]
        roads: _Matrix = [[abs(x - u) + abs(y - v) for u, v in points] for x, y in points]
        for ways, length in self._odd_roads():
            for tail, head in () if length is None else ways:
                roads[tail][head] = length
        for via in () if self._on.detours else range(len(roads)):  # Floyd and Warshall
            for row in roads:
                row[:] = [
                    min(time, row[via] + on) for time, on in zip(row, roads[via], strict=True)
                ]
        planted = [0, *(self._places[node] for node in self._route), self._end]
        needed = set(pairwise(planted)) if self._on.feasible else set()
        for ways, length in self._odd_roads():
            for tail, head in ways if length is None and needed.isdisjoint(ways) else ():
                roads[tail][head] = None
        return roads

    def _windows(self, roads: _Matrix) -> list[Window | None]:
        """Drive the planted route, and return a window round it for each node that has one."""
        windows: list[Window | None] = [None for _ in self._nodes]
        hours = self._nodes[0].window
        opens = clock = hours[0] if hours else 0
        here = 0
        for node in self._route:
            clock += roads[here][self._places[node]] or 0
            if drawn := self._nodes[node].window:
                wait, before, after = drawn
                clock += wait
                windows[node] = max(0, clock - max(before, -after, 0)), max(0, clock + after)
            here = self._places[node]
            clock += self._nodes[node].service
        if hours and self._end is not None:
            windows[0] = opens, max(opens, clock + (roads[here][self._end] or 0) + hours[2])
        elif hours:
            windows[0] = opens, None
        return windows

    def _most_on_board(self) -> int:
        """Return the largest load of the planted route."""
        changes = [0, *(sign * job.loads[0] for job in self._requests for sign in (1, -1))]
        changes += [job.loads[1] - job.loads[0] for job in self._visits]
        at_start = sum(job.loads[0] for job in self._visits)
        return max(accumulate((changes[node] for node in self._route), initial=at_start))

    def _before(self, pairs: list[tuple[int, int]]) -> list[tuple[str, str]]:
        """Name the stops at some pairs of positions on the planted route, in its order."""
        count = len(self._requests)
        names = ["", *(f"{number}{sign}" for number in range(1, count + 1) for sign in "+-")]
        names += [str(count + number) for number in range(1, len(self._visits) + 1)]
        served = [names[node] for node in self._route]
        positions = (sorted(position % len(served) for position in pair) for pair in pairs)
        return [(served[first], served[last]) for first, last in positions if first < last]

    def instance(self, room: int | None, pairs: list[tuple[int, int]], objective: str) -> Instance:
        """Build the instance.

        Its capacity is `room` above the most that the planted route takes.
        """
        roads = self._roads()
        windows = self._windows(roads)
        stops = (
            Stop(self._places[node], windows[node], self._nodes[node].service)
            for node in range(1, len(self._nodes))
        )
        return Instance(
            depot=Depot(0, windows[0]),
            requests=[Request(next(stops), next(stops), job.loads[0]) for job in self._requests],
            visits=[
                Visit(**vars(next(stops)), drop=job.loads[0], collect=job.loads[1])
                for job in self._visits
            ],
            travel_times=roads,
            capacity=None if room is None else max(0, self._most_on_board() + room),
            return_to_depot=self._end == 0,
            end_location=self._end or None,
            before=self._before(pairs),
            objective=objective,
        )


def _built(
    on: _AllowedRules,
    room: int | None,
    objective: str,
    end: int | None,
    pairs: list[tuple[int, int]],
    depot: _DrawnStop,
    jobs: list[_DrawnJob],
) -> Instance:
    """Build an instance from the drawn values, and note its JSON for Hypothesis to print."""
    instance = _Builder(on, depot, jobs, end).instance(room, pairs, objective)
    hypothesis.note(to_json(instance))  # Hypothesis prints this only for the counterexample
    return instance


def _instances(on: _AllowedRules) -> st.SearchStrategy[Instance]:
    """Return a strategy that draws whole instances under the allowed rules."""
    position = st.integers(0, on.max_stops)
    return st.tuples(
        _maybe(_slacks(on), on.capacity),
        st.sampled_from(on.objectives),
        _maybe([0, 1], on.closed),  # the route ends at the depot, or at the last stop's place
        st.lists(st.tuples(position, position), max_size=3) if on.before else st.just([]),
        _stops(on),
        _job_lists(on),
    ).map(lambda drawn: _built(on, *drawn))


def instances(
    max_stops: int = 8,
    *,
    feasible: bool = False,
    objective: str | Sequence[str] = OBJECTIVES,
    requests: bool = True,
    visits: bool = True,
    windows: bool = True,
    service: bool = True,
    capacity: bool = True,
    drops: bool = True,
    before: bool = False,
    closed: bool = True,
    shared_places: bool = True,
    missing_roads: bool = True,
    detours: bool = True,
    asymmetric: bool = True,
) -> st.SearchStrategy[Instance]:
    """Draw tiny instances with what breaks solvers. They shrink to the smallest that still does.

    Their numbers are small and whole, and are often 0. A window may last a single moment. A failing
    test prints its counterexample as JSON, which `read` takes. Switch off whatever your solver does
    not claim to handle.

    Args:
        max_stops: The most stops of an instance, without the depot.
        feasible: Whether every instance has a route. Otherwise some have none.
        objective: The objective, or a list of those to choose from.
        requests: Whether there are pickups with their deliveries.
        visits: Whether there are stops without a partner.
        windows: Whether stops and the depot have time windows.
        service: Whether stops take time.
        capacity: Whether there are loads, and a capacity.
        drops: Whether visits drop and collect loads.
        before: Whether there are pairs of `before`. It is off by default, since a solver is not
            called on such an instance unless it declares that rule.
        closed: Whether a route may have to return to the depot, or end at another location.
        shared_places: Whether stops may share a location.
        missing_roads: Whether some roads are missing.
        detours: Whether a way through a third location may be quicker than the direct road.
        asymmetric: Whether a road may take longer one way than the other.

    Returns:
        A Hypothesis strategy of `Instance`s.

    Raises:
        InputError: An objective is unknown, or the switches leave no instance.
    """
    objectives = (objective,) if isinstance(objective, str) else tuple(objective)
    for each in objectives or ("",):
        check_objective(each)
    if not (requests or visits):
        raise InputError("there is nothing to serve without requests and without visits")
    least = 1 if visits else 2
    if not (isinstance(max_stops, int) and least <= max_stops <= MAX_STOPS):
        raise InputError(
            f"expected a whole number from {least} up, not {quoted(max_stops)}", "max_stops"
        )
    switches = _AllowedRules(
        max_stops=max_stops,
        feasible=feasible,
        objectives=objectives,
        requests=requests,
        visits=visits,
        windows=windows,
        service=service,
        capacity=capacity,
        drops=drops,
        before=before,
        closed=closed,
        shared_places=shared_places,
        missing_roads=missing_roads,
        detours=detours,
        asymmetric=asymmetric,
    )
    return _instances(switches)
