"""Reads pickup-and-delivery instances that are each stored as `(depot, places)`.

Nothing in the file says which pickup goes with which delivery. `ASSUMED` states what we assume.
"""

import re
from collections.abc import Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from pdptw_bench.formats.instances.learned.arrays import (
    RULES,
    by_node,
    is_list,
    is_one_instance,
    numbers,
    unstacked,
)
from pdptw_bench.formats.instances.learned.with_windows import LAYOUT, MEANINGS
from pdptw_bench.formats.routes.route import COST_KEYS, ROUTE_KEYS, key_among
from pdptw_bench.formats.text.lacking import rule_named
from pdptw_bench.problem.errors import InputError, quoted, warn
from pdptw_bench.problem.instance import MAX_STOPS, Instance
from pdptw_bench.problem.lazy import Lazy

ASSUMED = (
    "read as pickups and deliveries: of the places after the depot, the first half are the "
    "pickups for the second half, in order. The route returns to the depot, and its travel counts"
)

_DEPOT_KEYS = ("depot", "depots", "depot_xy")
_LIMITS = re.compile("max|limit|budget|agent|vehicle|profit|reward")
_OTHER_PROBLEM = (
    "which the layout (depot, places) of pickups and deliveries has no room for; if it is an "
    f"instance with windows, save it as {LAYOUT}"
)


def _is_point(value: Any) -> bool:
    return is_list(value) and len(value) == 2 and all(isinstance(x, Real) for x in value)


def _without_batch(depot: Any) -> Any:
    """Unwrap a list of just one depot, which is how some generators store the depot."""
    return depot[0] if is_list(depot) and len(depot) == 1 else depot


def _is_record(value: Any) -> bool:
    """Whether the value begins with a depot and places, as the records of other problems do too."""
    if not isinstance(value, list | tuple) or len(value) < 2:
        return False
    return _is_point(_without_batch(value[0])) and is_one_instance(value[1])


def _are_stacks(content: Any) -> bool:
    """Whether the content is a pair of all the instances' depots and all their places."""
    if len(content) != 2 or not all(is_list(stack) and len(stack) for stack in content):
        return False
    return _is_record((content[0][0], content[1][0]))


def _keys_for_places(arrays: Mapping[Any, Any]) -> tuple[list[str], list[str]]:
    """Return the keys that may hold the depots, and the keys that may hold the other places."""
    keys = [key for key in arrays if isinstance(key, str)]
    depots = [key for key in keys if key.lower() in _DEPOT_KEYS]
    return depots, [key for key in keys if MEANINGS.get(key.lower()) == "xy"]


def recognise(content: Any) -> bool:
    """Whether the content of a pickle or a `.npz` file has the layout (depot, places)."""
    if isinstance(content, dict):
        return all(len(keys) == 1 for keys in _keys_for_places(content))
    if not isinstance(content, list | tuple) or not content:
        return False
    return _is_record(content) or _is_record(content[0]) or _are_stacks(content)


def _check_others(others: dict[Any, Any], path: Path) -> None:
    """Refuse any further array that may hold a rule, and warn that the rest are ignored.

    An array may hold a rule if its name suggests one or it has a number for each stop, unless it is
    named as routes or costs.
    """
    for key, value in others.items():
        name = str(key).lower()
        by_stop = is_list(value) and len(value) > 0 and is_list(value[0])
        is_solution = key_among([name], ROUTE_KEYS if by_stop else COST_KEYS)
        is_rule = name in MEANINGS or rule_named(name) or RULES.search(name) or _LIMITS.search(name)
        if (by_stop or is_rule) and not is_solution:
            raise InputError(f"it has {quoted(key)} beside the coordinates, {_OTHER_PROBLEM}")
    if others:
        warn(f"ignored the keys {quoted([*others])}", str(path))


def records(content: Any, path: Path) -> Sequence[Any]:
    """Return a record for each instance in the file's content, as `from_record` takes it."""
    if isinstance(content, dict):
        (depot,), (places,) = _keys_for_places(content)
        columns = {depot: content[depot], places: content[places]}
        others = {key: value for key, value in content.items() if key not in columns}
        if is_one_instance(columns[places]):
            others = {key: [value] for key, value in others.items()}
        _check_others(others, path)
    elif _is_record(content):
        return [content]
    elif _is_record(content[0]):
        return list(content)
    else:
        places = "places"
        columns = dict(zip(("depot", places), content, strict=True))
    parts = unstacked(columns, places)
    return Lazy(len(parts), lambda index: tuple(parts[index].values()))


def instance_of(depot: Any, places: Any, name: str) -> Instance:
    """Build an instance in which place k of n is the pickup for place k + n / 2."""
    if not is_list(places):
        raise InputError(f"expected a pair of numbers for each stop, not {quoted(places)}")
    if (stops := len(places)) > MAX_STOPS:
        raise InputError(f"{stops:,} stops are more than the limit of {MAX_STOPS:,}")
    if stops % 2:
        cause = f"{stops:,} places are not half pickups and half deliveries"
        raise InputError(f"{cause}; is the depot among them, or is this another problem?")
    if isinstance(places, np.ndarray) and places.shape == (stops, 2):
        places = places.tolist()
    points = numbers([_without_batch(depot), *places], (stops + 1, 2), "")
    pairs = [(pickup, pickup + stops // 2) for pickup in range(1, stops // 2 + 1)]
    try:
        return Instance.from_arrays(
            locations=points, pairs=pairs, return_to_depot=True, objective="travel", name=name
        )
    except InputError as error:
        raise InputError(error.cause, by_node(error.where)) from None


def from_record(record: Any, name: str) -> Instance:
    """Build an instance from a record, which must be exactly `(depot, places)`."""
    if not isinstance(record, list | tuple) or len(record) < 2:
        raise InputError(f"expected (depot, places), not {quoted(record)}")
    if len(record) > 2:
        raise InputError(f"more follows the depot and the places, {_OTHER_PROBLEM}")
    return instance_of(record[0], record[1], name)
