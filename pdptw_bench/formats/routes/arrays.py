"""Reads routes from arrays, lists and dicts, as given in Python, a pickle, a NumPy file or JSON."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate, chain, islice
from typing import Any

import numpy as np

from pdptw_bench.formats.routes.route import (
    COST_KEYS,
    MAX_ROUTES,
    NAME_KEYS,
    PADDING,
    ROUTE_KEYS,
    Counts,
    Route,
    Words,
    is_cost_column,
    key_among,
)
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.instance import OBJECTIVES

_PLAIN = (int, float, str, list, type(None))
_REWARD_KEYS = ("reward",)  # RL4CO's name for the negated cost
# How many axes of samples, such as augmentations and starts, are flattened for each instance.
_AXES_OF_SAMPLES = 2


def _plain(value: Any) -> Any:
    """Convert an array, a tensor, a NumPy number or another iterable to Python's own types.

    The items of a list or a tuple are left as they are. A result or a schedule becomes a dict.
    """
    if type(value) in _PLAIN:
        return value
    if type(value) is tuple:
        return list(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, str | bytes | Mapping | set | frozenset):
        return value
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    if hasattr(value, "route"):  # a result or a schedule
        return {"route": value.route, "cost": getattr(value, "cost", None)}
    return list(value) if isinstance(value, Iterable) else value


def _is_list(value: Any) -> bool:
    return isinstance(_plain(value), list)


def _is_number(value: Any) -> bool:
    return type(_plain(value)) in (int, float)


def _word(stop: Any, place: str) -> int | str:
    """Return an item of a route as a name or a whole number. None and NaN become `PADDING`."""
    stop = _plain(stop)
    if type(stop) is float and (stop.is_integer() or math.isnan(stop)):
        stop = PADDING if math.isnan(stop) else int(stop)
    if isinstance(stop, str) or (type(stop) is int and abs(stop) < 2**63):
        return stop
    if stop is None:
        return PADDING
    cause = f"expected a stop's name or a whole number, not {quoted(stop)}"
    raise InputError(f"{cause}; are these routes?", place)


def _words(route: Any, place: str) -> Words | None:
    """Return the items of a route as names and whole numbers, or None if the route is None."""
    if (route := _plain(route)) is None:
        return None
    if not isinstance(route, list):
        raise InputError(f"expected a list of stops, not {quoted(route)}", place)
    if len(route) == 1 and _is_list(route[0]):  # a batch of one, or a fleet of one
        route = _plain(route[0])
    if set(map(type, route)) == {int} and max(map(abs, route)) < 2**63:  # a fast path
        return list(route)
    return [_word(stop, place) for stop in route]


def _cost(cost: Any, place: str) -> str | None:
    """Return a stated cost as text, or None. The cost may be wrapped in a list of one."""
    if isinstance(cost := _plain(cost), list) and len(cost) == 1:
        cost = _plain(cost[0])
    if cost is not None and not (type(cost) is float or (type(cost) is int and abs(cost) < 2**63)):
        raise InputError(f"expected a cost, not {quoted(cost)}", place)
    return None if cost is None else repr(cost)


def _route(stops: Any, cost: Any, place: str) -> Route:
    """Make a `Route` from an array of stops and its stated cost, found at `place` in a file."""
    return Route(place, "array", _words(stops, place), cost=_cost(cost, place))


def _values_for(record: Mapping[Any, Any], known: tuple[str, ...]) -> list[Any]:
    """Return the record's values whose keys are among `known`, in the order of `known`."""
    return [record[key] for key in key_among([k for k in record if isinstance(k, str)], known)]


def _from_record(record: Mapping[Any, Any], place: str) -> Route:
    """Read a route from a dict, such as a line of `solve --json`."""
    if not (routes := _values_for(record, ROUTE_KEYS)):
        raise InputError("expected a list of stops, or an object with the key 'route'", place)
    cost = next(filter(_is_number, _values_for(record, COST_KEYS)), None)
    if cost is None:
        rewards = map(_plain, filter(_is_number, _values_for(record, _REWARD_KEYS)))
        cost = next((-reward for reward in rewards if reward <= 0), None)
    name = next((name for name in _values_for(record, NAME_KEYS) if isinstance(name, str)), None)
    objective = record.get("objective")
    objective = objective if isinstance(objective, str) and objective in OBJECTIVES else None
    return _route(routes[0], cost, place)._replace(instance=name, objective=objective)


def _has_cost(item: list[Any]) -> bool:
    """Whether the item is (cost, tour), or (cost, tour, seconds)."""
    if len(item) not in (2, 3) or not (item[0] is None or _is_number(item[0])):
        return False
    return _is_list(item[1]) or (item[1] is None and len(item) == 2)


def _from_item(item: Any, place: str) -> Route:
    """Read one route from a dict, a list of stops, or a pair of such a list and a cost."""
    item = _plain(item)
    if isinstance(item, Mapping):
        return _from_record(item, place)
    if isinstance(item, list) and len(item) <= 3:
        item = list(map(_plain, item))
    if isinstance(item, list) and len(item) == 2 and _is_list(item[0]) and _is_number(item[1]):
        item = item[::-1]
    if isinstance(item, list) and _has_cost(item):
        return _route(item[1], item[0], place)
    if isinstance(item, list) and len(item) > 1 and _is_list(item[0]):
        raise InputError("expected a route, not a list of lists", place)
    return _route(item, None, place)


def _depth(value: Any) -> int:
    """Return how deeply the value's lists nest, following the first item that is not None."""
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.ndim
    depth = 0
    while depth < 4 and isinstance(value := _plain(value), list):
        depth += 1
        value = next((item for item in value if item is not None), None)
    return depth


def _routes_key(arrays: Mapping[Any, Any], where: str) -> str:
    """Return the key of the array that holds the routes, going by its name or else its shape."""
    keys = [key for key in arrays if isinstance(key, str)]
    others = [key for key in keys if not key_among([key], (*COST_KEYS, *_REWARD_KEYS))]
    found = (
        key_among(keys, ROUTE_KEYS)
        or [key for key in others if _may_be_routes(arrays[key], depth=2)]
        or [key for key in others if _may_be_routes(arrays[key], depth=3)]
    )
    if len(keys) == 1 or len(found) == 1:
        return (found or keys)[0]
    listed = ", ".join(map(quoted, (found or keys)[:10])) or "nothing"
    cause = f"it holds {listed}, and which are the routes is not clear"
    raise InputError(f"{cause}; save them alone, or under the name 'routes'", where)


def _may_be_routes(array: Any, depth: int) -> bool:
    """Whether the array has this depth and, if it is a NumPy array of floats, no fractions."""
    if _depth(array) != depth:
        return False
    floats = isinstance(array, np.ndarray) and array.dtype.kind == "f"
    return not floats or bool(((array == np.floor(array)) | np.isnan(array)).all())


def _with_costs(routes: list[Route], costs: Any, where: str) -> list[Route]:
    """Give each route its stated cost. The costs may be nested as the samples were."""
    costs = costs if isinstance(costs := _plain(costs), list) else [costs]
    for _ in range(_AXES_OF_SAMPLES):
        if len(costs) < len(routes) and all(map(_is_list, costs)):
            costs = list(islice(chain.from_iterable(map(_plain, costs)), MAX_ROUTES + 1))
    if len(costs) != len(routes):
        raise InputError(f"{len(costs):,} costs for {len(routes):,} routes", where)
    return [r._replace(cost=_cost(cost, r.place)) for r, cost in zip(routes, costs, strict=True)]


def _with_rewards(routes: list[Route], rewards: Any, where: str) -> list[Route]:
    """State each route's negated reward as its cost. Rewards of any other meaning are left out."""
    try:
        negated = _with_costs(routes, rewards, where)
    except InputError:
        return routes
    if any(route.cost and float(route.cost) > 0 for route in negated):
        return routes
    return [route._replace(cost=route.cost and route.cost.removeprefix("-")) for route in negated]


def from_named_arrays(arrays: Mapping[Any, Any], where: str, counts: Counts) -> list[Route]:
    """Find the one array of routes among several, and return its routes.

    Costs, rewards and instance names are taken from the arrays whose keys say that they hold them.
    """
    routes = from_object(arrays[_routes_key(arrays, where)], where, counts)
    for costs in _values_for(arrays, COST_KEYS)[:1]:
        if not isinstance(_plain(costs), str):
            routes = _with_costs(routes, costs, where)
    if not _values_for(arrays, COST_KEYS):
        for rewards in _values_for(arrays, _REWARD_KEYS):
            routes = _with_rewards(routes, rewards, where)
    for names in map(_plain, _values_for(arrays, NAME_KEYS)[:1]):
        # Each route's row, from 1. A new row begins at each sample 0.
        rows = list(accumulate(1 if route.sample == 0 else 0 for route in routes))
        if isinstance(names, list) and rows and [*map(type, names)] == [str] * rows[-1]:
            routes = [r._replace(instance=names[k - 1]) for r, k in zip(routes, rows, strict=True)]
    return routes


def _from_mapping(held: Mapping[Any, Any], where: str, counts: Counts) -> list[Route]:
    """Read the routes in a dict.

    It may hold "results", be one record or a set of named arrays, or have routes under the
    instances' positions or names.
    """
    if "results" in held:
        return from_object(held["results"], where, counts)
    if routes := _values_for(held, ROUTE_KEYS):
        if _depth(routes[0]) > 1:
            return from_named_arrays(held, where, counts)
        return [_from_item(held, where)]
    if set(map(str, held)) == set(map(str, range(len(held)))):
        return from_object([held[key] for key in sorted(held, key=int)], where, counts)
    rows = _by_row([*held.values()], (f"{where}, key {quoted(key)}" for key in held), where)
    return [
        route._replace(instance=str(key))
        for key, routes in zip(held, rows, strict=True)
        for route in routes
    ]


def _holds_routes(item: Any) -> bool:
    """Whether the item is a list of routes, and not one route or a route with its cost."""
    if not isinstance(item, list) or not item:
        return False
    return all(isinstance(_plain(one), list | Mapping | None) for one in item)


def _has_samples(row: Any) -> bool:
    """Whether a row holds several routes for its instance.

    A list of one route is just that route, and two items that begin with None are a cost and a
    route.
    """
    if not _holds_routes(row) or (len(row) == 2 and row[0] is None):
        return False
    return any(one is not None for one in row) and (len(row) > 1 or _has_samples_inside(row))


def _has_samples_inside(row: list[Any]) -> bool:
    """Whether the row's first item is itself a list of several routes."""
    inner = _plain(row[0])
    return _holds_routes(inner) and len(inner) > 1 and inner[0] is not None


def _samples(item: Any, axes: int = _AXES_OF_SAMPLES) -> Iterator[Any]:
    """Yield the routes in a row, flattening up to `axes` levels of lists."""
    if axes and _holds_routes(item := _plain(item)):
        for one in item:
            yield from _samples(one, axes - 1)
    else:
        yield item


def _by_row(rows: list[Any], places: Iterable[str], where: str) -> list[list[Route]]:
    """Return the routes of each row.

    A row is one route, but if any row holds several, every row is taken as an instance's samples.
    """
    rows = list(map(_plain, rows))
    if not any(map(_has_samples, rows)):
        return [[_from_item(row, place)] for row, place in zip(rows, places, strict=True)]
    room = MAX_ROUTES
    listed = []
    for row in rows:  # Count the routes first, since a small pickle can nest a vast list.
        listed.append(list(islice(_samples(row), room + 1)))
        room -= len(listed[-1])
        if room < 0:
            cause = f"more routes than the limit of {MAX_ROUTES:,}; keep fewer of each instance"
            raise InputError(cause, where)
    return [
        [_from_item(item, f"{place}, sample {k}")._replace(sample=k) for k, item in enumerate(row)]
        for row, place in zip(listed, places, strict=True)
    ]


def _from_rows(rows: list[Any], where: str) -> list[Route]:
    """Return the routes in the rows. A table of floats may have a first or last column of costs."""
    if all(type(row) is list and len(row) > 1 and {*map(type, row[:2])} == {float} for row in rows):
        for end, rest in ((0, slice(1, None)), (-1, slice(-1))):
            if is_cost_column(column := [row[end] for row in rows]):
                return _with_costs(_from_items([row[rest] for row in rows], where), column, where)
    return _from_items(rows, where)


def _from_items(rows: list[Any], where: str) -> list[Route]:
    """Return the routes of all the rows as one flat list."""
    places = (f"{where}, row {k}" for k in range(len(rows)))
    return list(chain.from_iterable(_by_row(rows, places, where)))


def from_object(held: Any, where: str, counts: Counts) -> list[Route]:
    """Return the routes in an array, a list or a dict, as one flat list.

    Messages count the rows from 0, as Python does.
    """
    if isinstance(held := _plain(held), Mapping):
        return _from_mapping(held, where, counts)
    if not isinstance(held, list):
        raise InputError(
            f"expected routes in a file, a list or an array, not {quoted(held)}", where
        )
    if len(held) == 2 and _depth(held[0]) >= 2 and _is_number(held[1]):
        held = _plain(held[0])  # (results, the number of processes that made them)
    if held and isinstance(_plain(held[0]), int | float | str):
        if counts.least > 1:
            cause = f"expected {counts.least:,} routes, and this is one list of {len(held):,} items"
            raise InputError(f"{cause}; give a row or a list for each instance", where)
        return [_from_item(held, where)]
    return _from_rows(held, where)
