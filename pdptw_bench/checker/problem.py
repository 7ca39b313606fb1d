"""Read the problem that a certificate is about."""

from hashlib import sha256
from typing import Any, NamedTuple

import numpy as np

from .inputs import Ints, Malformed, whole, wholes

NO_ROAD = -1
HUGE = 10**30  # no number of a certificate is larger
_NO_DEADLINE = 2 * HUGE  # beyond any horizon, however late the day begins
_MOST_NODES = 5001
_KEYS = {
    *("travel", "earliest", "latest", "service", "load", "pickup", "delivery"),
    *("before", "load_at_start", "capacity", "scale"),
}


class Problem(NamedTuple):
    """One vehicle's problem, by node. Times count from the opening of the depot, which is node 0.

    Column 0 of `travel` is the way to the route's end.
    """

    travel: Ints
    earliest: list[int]  # start of service
    latest: list[int]  # start of service, or at node 0 the end of the route
    service: list[int]
    load: list[int]  # what a stop adds to the load on board
    pickup: list[int]  # the stop that must come before a delivery; 0 at any other node
    load_at_start: int
    capacity: int
    horizon: int  # no route ends later, unless it waits for nothing
    before: list[tuple[int, ...]]  # pairs of stops, in the order of service; each request is one
    scale: int  # the ticks in one unit of time; it only serves to print costs


def _read_travel(given: Any) -> Ints:
    """Read the matrix, with NO_ROAD for null."""
    if type(given) is not dict or type(given.get("travel")) is not list:
        raise Malformed("problem: expected an object with the rows of `travel`")
    count = whole(len(given["travel"]), 2, _MOST_NODES, "problem.travel, the number of rows")
    travel = np.empty((count, count), dtype=np.int64)
    for node, row in enumerate(given["travel"]):
        travel[node] = wholes(row, count, 0, 2**62, "problem.travel", NO_ROAD)
    return travel


def _refuse_unknown_keys(given: dict[Any, Any]) -> None:
    """An unknown key may be a misspelt rule, which a reader would take to have been checked."""
    for key in given:
        if key not in _KEYS:
            known = ", ".join(sorted(_KEYS))
            raise Malformed(f"problem: unknown key {key!r:.60}; the keys are {known}")


def _requests(pickup: list[int], delivery: list[int], load: list[int]) -> set[tuple[int, ...]]:
    """Return each pickup with its delivery, if the two lists and the loads agree about them."""
    by_pickup = {(first, second) for first, second in enumerate(delivery) if second}
    by_delivery = {(first, second) for second, first in enumerate(pickup) if first}
    fit = all(not pickup[first] and 0 <= load[first] == -load[last] for first, last in by_delivery)
    if not fit or by_pickup != by_delivery:
        raise Malformed("problem: pickups and deliveries must pair off, with opposite loads")
    return set(by_delivery)


def _precedences(given: dict[str, Any], count: int) -> set[tuple[int, ...]]:
    """Read the pairs of `before`."""
    pairs = given.get("before", [])
    if type(pairs) is not list:
        raise Malformed("problem.before: expected a list of pairs of stops")
    return {tuple(wholes(pair, 2, 1, count - 1, "problem.before")) for pair in pairs}


def _load_at_start(given: dict[str, Any], load: list[int], pickup: list[int]) -> int:
    """Read what is on board at first. That is at least all that stops without a pickup unload."""
    unpaired = (amount for amount, first in zip(load, pickup, strict=True) if not first)
    drops = -sum(amount for amount in unpaired if amount < 0)
    return whole(given.get("load_at_start", drops), drops, HUGE, "problem.load_at_start")


def _capacity(given: dict[str, Any], most_load: int) -> int:
    """Read the capacity. More room than for all the loads at once changes nothing."""
    if "capacity" in given and given["capacity"] is None:
        return most_load
    return min(most_load, whole(given.get("capacity"), 0, HUGE, "problem.capacity"))


def read_problem(given: Any) -> Problem:
    """Read a certificate's `problem`. Raises Malformed unless it is as the format says."""
    travel = _read_travel(given)
    count = len(travel)
    _refuse_unknown_keys(given)

    def column(key: str, low: int, high: int, null: int | None = None) -> list[int]:
        return wholes(given.get(key), count, low, high, f"problem.{key}", null)

    opens = column("earliest", 0, HUGE)
    closes = column("latest", 0, HUGE, _NO_DEADLINE)
    service = column("service", 0, HUGE)
    load = column("load", -HUGE, HUGE)
    pickup = column("pickup", 0, count - 1)
    requests = _requests(pickup, column("delivery", 0, count - 1), load)
    if service[0] or load[0]:
        raise Malformed("problem: the depot has no service time and no load")
    load_at_start = _load_at_start(given, load, pickup)
    most_load = load_at_start + sum(amount for amount in load if amount > 0)

    earliest = [max(0, time - opens[0]) for time in opens]
    longest_roads = travel.max(axis=1).clip(0).tolist()
    horizon = max(earliest) + sum(service) + sum(longest_roads)
    # No sum of times or loads in the checker has more terms than a few beyond one for each node.
    if max(horizon, most_load) * (count + 16) >= 2**62:
        raise Malformed("problem: its times or loads are too large for sums in 64 bits")
    return Problem(
        travel=travel,
        earliest=earliest,
        latest=[min(horizon, max(-1, time - opens[0])) for time in closes],
        service=service,
        load=load,
        pickup=pickup,
        load_at_start=load_at_start,
        capacity=_capacity(given, most_load),
        horizon=horizon,
        before=sorted(requests | _precedences(given, count)),
        scale=whole(given.get("scale"), 1, 10**18, "problem.scale"),
    )


def digest_of(problem: Problem) -> str:
    """Hash the problem's numbers, so that two verdicts can be seen to be about the same."""
    digest = sha256(np.ascontiguousarray(problem.travel, dtype="<i8").data)
    digest.update(repr(problem[1:]).encode())
    return digest.hexdigest()[:16]
