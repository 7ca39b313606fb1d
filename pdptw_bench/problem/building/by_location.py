"""Build the parts of an instance from lists indexed by location, as most solvers hold them."""

import math
from typing import Any

from pdptw_bench.problem.building.before import given_pairs
from pdptw_bench.problem.building.nodes import checked_location
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.parts import Depot, Request, Stop, Visit


def _as_list(values: Any, where: str) -> list[Any]:
    """Convert an array, a tuple or a range to a list, and refuse what is no such sequence."""
    values = values.__array__().tolist() if hasattr(values, "__array__") else values
    if not isinstance(values, list | tuple | range):
        raise InputError(f"expected a list, not {quoted(values)}", where)
    return list(values)


def _column(values: Any, count: int, each: str, default: object, where: str) -> list[Any]:
    """Return a list of `count` entries, which are all `default` if `values` is None."""
    listed = [default] * count if values is None else _as_list(values, where)
    if len(listed) != count:
        raise InputError(f"expected {count} entries, one for each {each}, not {len(listed)}", where)
    return listed


def _check_end(end: int, windows: list[Any], *amounts: list[Any]) -> None:
    """Refuse a window, a service time or a load at the end location.

    The end keeps the depot's hours, so anything else that is given for it would be lost.
    """
    window, hours = (w if w is None else _as_list(w, "windows") for w in (windows[end], windows[0]))
    if window not in (None, hours, [0, None], [0, math.inf]):
        cause = "the end has no window of its own; its deadline is the end of windows[0]"
        raise InputError(cause, f"windows[{end}]")
    if any(column[end] for column in amounts):
        raise InputError("the end has no service time, drop or collection", f"location {end}")


def parts_of(
    places: int,
    pairs: Any,
    loads: Any,
    windows: Any,
    service: Any,
    drop: Any,
    collect: Any,
    end: Any,
) -> tuple[Depot, list[Request], list[Visit]]:
    """Build the depot, the requests and the visits for `Instance.from_arrays`.

    A request takes its pickup's location as its id, and a visit takes its own.
    """
    pairs = _as_list(pairs, "pairs")
    loads = _column(loads, len(pairs), "pair", 0, "loads")
    windows = _column(windows, places, "location", None, "windows")
    service = _column(service, places, "location", 0, "service")
    if service[0] != 0:
        raise InputError("the depot has no service time; open its window later", "service[0]")
    drop = _column(drop, places, "location", 0, "drop")
    collect = _column(collect, places, "location", 0, "collect")
    free = set(range(1, places))
    if end is not None and (end := checked_location(end, places, "end_location")):
        _check_end(end, windows, service, drop, collect)
        free.remove(end)

    def take(location: Any, where: str) -> Stop:
        """Mark a free location as used, and return the stop there."""
        place = checked_location(location, places, where)
        if place not in free:
            raise InputError(
                f"location {place} is the depot or the end, or is in a pair already", where
            )
        free.remove(place)
        return Stop(place, windows[place], service[place])

    requests = []
    for k, (pair, load) in enumerate(zip(pairs, loads, strict=True)):
        ends = _column(pair, 2, "end of the request", None, f"pairs[{k}]")
        pickup, delivery = (take(end, f"pairs[{k}]") for end in ends)
        requests.append(Request(pickup, delivery, load, str(pickup.location)))
    for place in range(places):
        if place not in free and (drop[place] or collect[place]):
            cause = "only a visit has a drop or a collection, not the depot or a pair's stop"
            raise InputError(cause, f"location {place}")
    visits = [Visit(k, windows[k], service[k], str(k), drop[k], collect[k]) for k in sorted(free)]
    return Depot(0, windows[0]), requests, visits


def named_pairs(
    before: Any, places: int, requests: list[Request], visits: list[Visit]
) -> list[list[str]]:
    """Turn pairs of locations into pairs of the names of the stops there."""
    names = {visit.location: f"{visit.id}" for visit in visits}
    for request in requests:
        names[request.pickup.location] = f"{request.id}+"
        names[request.delivery.location] = f"{request.id}-"

    def name(location: Any, where: str) -> str:
        """Return the name of the stop at a location, and refuse the depot and the end."""
        if (place := checked_location(location, places, where)) not in names:
            raise InputError(f"location {place} is the depot or the end, and no stop", where)
        return names[place]

    return [[name(location, where) for location in pair] for where, pair in given_pairs(before)]
