"""Checks and splits the lists and arrays of numbers in the files of learned solvers."""

import re
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.lazy import Lazy

RULES = re.compile("demand|capacit|depot|dist|matrix|travel|draft|pickup|deliver|pair|service")
"""If the name of an array that is not read matches this, the array may change the problem."""


def is_list(value: object) -> bool:
    """Whether the value is a list, a tuple, or an array with at least one axis."""
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def numbers(values: Any, shape: tuple[int, ...], where: str) -> NDArray[np.float64]:
    """Return the values as an array of floats, which must have the shape (nodes,) or (nodes, 2).

    Lists are measured before NumPy copies them, since a small pickle can nest a vast list.
    """
    items = "pairs of numbers" if len(shape) == 2 else "numbers"
    what = f"{shape[0]} {items}, one for each node"
    if not isinstance(values, np.ndarray):
        if not is_list(values) or len(values) != shape[0]:
            found = len(values) if is_list(values) else quoted(values)
            raise InputError(f"expected {what}, not {found}", where)
        for node, value in enumerate(values):
            row = value if len(shape) == 2 and is_list(value) else (value,)
            if len(row) != len(shape) or not all(isinstance(v, float | Real) for v in row):
                raise InputError(f"expected {what}, but node {node} has {quoted(value)}", where)
        values = np.array(values)
    if values.dtype.kind not in "iuf" or values.shape != shape:
        raise InputError(f"expected {what}, not {values.dtype} of the shape {values.shape}", where)
    return np.asarray(values, dtype=float)


def by_node(where: str) -> str:
    """Translate the position in an `Instance`'s error, such as "visits[2]", into "node 3"."""
    if found := re.match(r"(visits|locations)\[(\d+)\]", where):
        node = int(found[2])
        if found[1] == "visits":
            node += 1  # The visits follow the depot, which is node 0.
        return f"node {node}"
    return where


def is_one_instance(xy: Any) -> bool:
    """Whether `xy` holds one instance's coordinates, and not a stack of several instances'."""
    return is_list(xy) and len(xy) > 0 and is_list(xy[0]) and not any(map(is_list, xy[0]))


def unstacked(columns: dict[str, Any], coordinates: str) -> Sequence[dict[str, Any]]:
    """Split columns that are stacked by instance into a dict for each instance, built on demand.

    `coordinates` is the key of the column that tells how many instances there are. The columns may
    also be those of a single instance.
    """
    if is_one_instance(columns[coordinates]):
        columns = {key: [column] for key, column in columns.items()}
    for key, column in columns.items():
        if not is_list(column):
            raise InputError(f"expected an array for {key}, not {quoted(column)}")
    count = len(columns[coordinates])
    for key, column in columns.items():
        if len(column) != count:
            cause = f"{coordinates} has {count:,} instances, but {key} has {len(column):,}"
            raise InputError(cause)
    return Lazy(count, lambda index: {key: column[index] for key, column in columns.items()})
