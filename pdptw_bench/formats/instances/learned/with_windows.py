"""Reads TSPTW instances that are each stored as `(xy, service, earliest, latest)`."""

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
from pdptw_bench.formats.text.lacking import rule_named, unsupported
from pdptw_bench.problem.errors import InputError, quoted, warn
from pdptw_bench.problem.instance import MAX_STOPS, Instance
from pdptw_bench.problem.lazy import Lazy

_KEYS = {
    "xy": "xy node_xy coords coordinates locs loc locations node_coord node_coords points arr_0",
    "service": "service service_time service_times durations arr_1",
    "earliest": "earliest tw_start tw_starts ready ready_time ready_times arr_2",
    "latest": "latest tw_end tw_ends due due_time due_times due_date deadline deadlines arr_3",
    "windows": "windows time_windows time_window tw tws",
}
MEANINGS = {key: meaning for meaning, keys in _KEYS.items() for key in keys.split()}
_EXPECTED = "expected the keys xy, earliest and latest (or windows), and perhaps service"
LAYOUT = "(xy, service, earliest, latest)"


def instance_of(xy: Any, service: Any, earliest: Any, latest: Any, name: str) -> Instance:
    """Build an instance from arrays that have an entry for each node, with the depot first.

    A negative `earliest` means 0. `service` may be None.
    """
    if not is_list(xy):
        raise InputError(f"expected a pair of numbers for each node, not {quoted(xy)}", "xy")
    if (nodes := len(xy)) > MAX_STOPS + 1:
        raise InputError(f"{nodes - 1:,} stops are more than the limit of {MAX_STOPS:,}")
    points = numbers(xy, (nodes, 2), "xy")
    stays = None if service is None else numbers(service, (nodes,), "service").tolist()
    opens = np.maximum(numbers(earliest, (nodes,), "earliest"), 0).tolist()
    closes = numbers(latest, (nodes,), "latest").tolist()
    try:
        return Instance.from_arrays(
            locations=points,
            windows=list(zip(opens, closes, strict=True)),
            service=stays,
            return_to_depot=True,
            objective="travel",
            name=name,
        )
    except InputError as error:
        raise InputError(error.cause, by_node(error.where)) from None


def _by_meaning(arrays: Mapping[Any, Any], path: Path) -> dict[str, Any]:
    """Return the arrays under our own names for them, which are the keys of `_KEYS`.

    Any other array is refused if its name suggests a rule, and otherwise ignored with a warning.
    """
    keys: dict[str, str] = {}
    others = []
    for key in arrays:
        meaning = MEANINGS.get(key.lower()) if isinstance(key, str) else None
        if meaning is None:
            others.append(key)
        elif keys.setdefault(meaning, key) != key:
            raise InputError(f"{keys[meaning]!r} and {key!r} both give {meaning}; keep one")
    if keys.keys() - {"service"} not in ({"xy", "earliest", "latest"}, {"xy", "windows"}):
        raise InputError(f"{_EXPECTED}, or else depot and locs; found {quoted([*arrays])}")
    for key in others:
        if isinstance(key, str) and (rule := rule_named(key)):
            raise InputError(f"the key {unsupported(key, rule)}")
        if isinstance(key, str) and RULES.search(key.lower()):
            cause = f"the key {quoted(key)} may hold a rule that is not read"
            raise InputError(f"{cause}; {_EXPECTED}, each with the depot first")
    if others:
        warn(f"ignored the keys {quoted(others)}", str(path))
    return {meaning: arrays[key] for meaning, key in keys.items()}


def _unstacked(columns: dict[str, Any]) -> Sequence[Any]:
    """Split the columns into a record for each instance, built on demand."""
    parts = unstacked(columns, "xy")

    def record(index: int) -> tuple[Any, ...]:
        """Return one instance's points, service times, earliest times and latest times."""
        own = parts[index]
        if "windows" in own and is_list(own["xy"]):
            windows = numbers(own["windows"], (len(own["xy"]), 2), "windows")
            own["earliest"], own["latest"] = windows.T
        return tuple(map(own.get, ("xy", "service", "earliest", "latest")))

    return Lazy(len(parts), record)


def records(content: Any, path: Path) -> Sequence[Any]:
    """Return a record for each instance in the file's content, as `from_record` takes it."""
    if isinstance(content, dict):
        return _unstacked(_by_meaning(content, path))
    if not isinstance(content, list | tuple):
        raise InputError(f"expected a list of {LAYOUT}, not {quoted(content)}")
    first: Any = content[0] if content else ()
    if is_list(first) and len(first) == 2 and isinstance(first[0], Real) and is_list(first[1]):
        raise InputError("it holds routes; give their instances, and then this file, to score")
    stacked = isinstance(first, np.ndarray) and first.ndim == 3
    if len(content) == 4 and (stacked or is_one_instance(first)):
        return _unstacked(dict(zip(_KEYS, content, strict=False)))
    listed: Sequence[Any] = content
    return listed


def from_record(record: Any, name: str) -> Instance:
    """Build an instance from a record, which must be `(xy, service, earliest, latest)`."""
    if not isinstance(record, list | tuple) or len(record) != 4:
        found = f"{len(record)} items" if is_list(record) else quoted(record)
        raise InputError(f"expected {LAYOUT}, not {found}")
    xy, service, earliest, latest = record
    return instance_of(xy, service, earliest, latest, name)
