"""Check whether a matrix of travel times is plausible."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.doubts.doubt import Doubt, Provenance
from pdptw_bench.problem.errors import quoted

if TYPE_CHECKING:
    from pdptw_bench.problem.instance import Instance

# A check looks closely at this many places or pairs. More take longer, and fewer miss more faults.
_SAMPLE = 100
# A triangle counts as all zeros if this share of the pairs has a zero in just one direction. It is
# below 1 because places at one address are 0 apart both ways.
_NEARLY_ALL = 0.9
# A matrix is taken for roads if the median of |there - back| / (there + back) is at most this. With
# a larger value, the true zeros among a machine's set-up times would be doubted too.
_LIKE_ROADS = 0.1
# A stop is doubted if its shortest road is this many times the median road. A smaller value doubts
# remote stops that are real, and a larger one misses wrong addresses.
_FAR = 40

_Times = NDArray[np.float64]


def name_of(instance: "Instance", location: int) -> str:
    """Name a location for a message."""
    names = instance.location_names
    return quoted(names[location]) if names and names[location] else f"location {location}"


def _locations_of_stops(instance: "Instance") -> list[int]:
    ends = (stop for request in instance.requests for stop in (request.pickup, request.delivery))
    return [stop.location for stop in ends] + [visit.location for visit in instance.visits]


def _in_use(instance: "Instance") -> NDArray[np.int64]:
    """List the locations of the depot and of the stops, each once."""
    return np.array([*dict.fromkeys([instance.depot.location, *_locations_of_stops(instance)])])


def _triangle(times: _Times, no_road: str) -> str | None:
    """Return a warning if nearly every pair of places has a time in only one direction."""
    pairs = len(times) * (len(times) - 1) / 2
    has_time = (times > 0) & (times < np.inf)
    remedy = "if each road takes as long both ways, copy the other triangle into it"
    if pairs >= 3 and (has_time & (times.T == 0)).sum() >= _NEARLY_ALL * pairs:
        return f"one triangle of the matrix is all zeros, so those roads take no time; {remedy}"
    if pairs >= 6 and (has_time & (np.inf == times.T)).sum() == pairs:
        return f"one triangle of the matrix is all {no_road}, so no road leads back; {remedy}"
    return None


def _is_like_roads(times: _Times) -> bool:
    """Whether the two directions take about as long, as they do not between a machine's set-ups."""
    has_time = (times > 0) & (times < np.inf)
    both = has_time & has_time.T
    there, back = times[both], times.T[both]
    return bool(both.any() and np.median(abs(there - back) / (there + back)) <= _LIKE_ROADS)


def _differ_much(one: _Times, other: _Times) -> bool:
    """Whether two places' times differ by more than those of one address measured twice."""
    return bool(np.mean(abs(one - other)) > 1 + 0.15 * np.median(one))


def _zero_between_distant(matrix: _Times, used: NDArray[np.int64]) -> tuple[int, int] | None:
    """Find two places that are no time apart, although their roads to the others differ much."""
    zero = (matrix == 0)[used][:, used]
    np.fill_diagonal(zero, False)
    # A whole row or column of zeros is the usual way to make the start or the end free.
    is_free = (zero.sum(axis=0) == len(used) - 1) | (zero.sum(axis=1) == len(used) - 1)
    zero[is_free] = zero[:, is_free] = False
    real = used[~is_free]
    for tail, head in used[np.argwhere(zero)[:_SAMPLE]].tolist():
        others = real[(real != tail) & (real != head)]
        for one, other in (matrix[[tail, head]][:, others], matrix[:, [tail, head]][others].T):
            both = (one > 0) & (other > 0) & (one < np.inf) & (other < np.inf)
            if both.any() and _differ_much(one[both], other[both]):
                return tail, head
    return None


def check_zeros(instance: "Instance", provenance: Provenance) -> Doubt | None:
    """Return a `Doubt` if zeros fill a triangle of the matrix, or seem to mean "no road"."""
    matrix = instance.travel_times
    if matrix is None:
        return None
    used = _in_use(instance)
    some = used[:_SAMPLE]
    times = matrix[np.ix_(some, some)]
    np.fill_diagonal(times, 0)
    no_road = "-" if provenance.is_sheet else "null (in Python, None)"
    if cause := _triangle(times, "missing roads"):
        return Doubt(cause, "travel_times")
    has_zeros = matrix.size - np.count_nonzero(matrix) > np.count_nonzero(matrix.diagonal() == 0)
    if has_zeros and _is_like_roads(times) and (pair := _zero_between_distant(matrix, used)):
        tail, head = (name_of(instance, location) for location in pair)
        cause = f"the time from {tail} to {head} is 0, although their other times differ"
        return Doubt(f"{cause}; if 0 means that there is no road, write {no_road}", "travel_times")
    return None


def check_for_remote_stop(instance: "Instance", provenance: Provenance) -> Doubt | None:
    """Return a `Doubt` about a stop whose shortest road is many times as long as the usual one."""
    if instance.travel_times is None or len(used := _in_use(instance)) < 5:
        return None
    some = used[:_SAMPLE]
    # Take the quicker direction: some matrices add a stop's service to the roads that leave it.
    times = np.minimum(
        instance.travel_times[np.ix_(used, some)], instance.travel_times[np.ix_(some, used)].T
    )
    times[(times == 0) | (used[:, None] == some)] = np.inf
    if not (has_road := times.min(axis=1) < np.inf).any():
        return None
    usual = np.median(times[: len(some)][times[: len(some)] < np.inf])
    nearest = np.where(has_road, times.min(axis=1), 0)
    nearest[0] = 0  # a depot may well be far from a town
    if nearest.max() > _FAR * usual and (nearest > _FAR * usual).sum() <= len(used) // 5:
        place = name_of(instance, int(used[nearest.argmax()]))
        cause = (
            f"{place} is far from all others: {nearest.max():g} at least, where {usual:g} is usual"
        )
        return Doubt(f"{cause}; check its address, and the unit of its times", "travel_times")
    return None


def trips_among(places: int, start: int, stops: list[int], finish: int | None) -> NDArray[np.bool_]:
    """Return a matrix, by place, of the roads that some order of the stops takes.

    `finish` is the place where the route ends, or None if the route is open.
    """
    trips = np.zeros((places, places), dtype=bool)
    trips[np.ix_(stops, stops if finish is None else [*stops, finish])] = True
    trips[start, stops] = True
    return trips


def only_by_junctions(times: _Times, trips: NDArray[np.bool_], names: Sequence[str]) -> str | None:
    """Return a warning if one of the `trips` has no road, except through places without a stop.

    The vehicle never goes to such places. A sheet's reader calls this too, since it leaves them out
    of the instance.
    """
    roads = np.isfinite(times)
    unused = np.flatnonzero(~trips.any(axis=0) & ~trips.any(axis=1))
    missing = trips & ~roads
    np.fill_diagonal(missing, False)
    for start in np.flatnonzero(missing.any(axis=1) & roads[:, unused].any(axis=1))[:_SAMPLE]:
        # Search breadth-first through the places without a stop.
        seen = front = unused[roads[start, unused]]
        while len(front):
            for via, end in np.argwhere(roads[front] & missing[start])[:1]:
                tail, through, head = (quoted(names[k]) for k in (start, front[via], end))
                return (
                    f"no direct road leads from {tail} to {head}, only one by way of {through}, "
                    "and the vehicle drives only direct roads; give the time of the whole way"
                )
            front = np.setdiff1d(unused[roads[np.ix_(front, unused)].any(axis=0)], seen)
            seen = np.union1d(seen, front)
    return None


def check_junctions(instance: "Instance", provenance: Provenance) -> Doubt | None:
    """Return a `Doubt` if two stops are joined only by way of a place that has no stop."""
    times = instance.travel_times
    if times is None or len(times) == len(_in_use(instance)):
        return None
    start = instance.depot.location
    finish = start if instance.return_to_depot else instance.end_location
    trips = trips_among(len(times), start, _locations_of_stops(instance), finish)
    names = instance.location_names or [f"location {k}" for k in range(len(times))]
    cause = only_by_junctions(times, trips, names)
    return Doubt(cause, "") if cause else None
