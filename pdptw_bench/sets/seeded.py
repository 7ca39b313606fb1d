"""The sets that follow from a seed, and so need no download."""

from functools import cache
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.instances.learned import paired, with_windows
from pdptw_bench.problem.generator import generate
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.lazy import Lazy

_FRONTIER = list(
    product((None, 40), (12, 25, 50, None), (15, 25, 35, 49))
)  # capacity, width, tasks
_PIP_INSTANCES = 10_000
_PDP_INSTANCES = 10_000
_PDP_FAMILIES = {"pdp": (6666, "float64"), "rl4co-pdp": (1234, "float32")}  # seed and precision
# The least and the greatest width of a window, as shares of the span in which the windows open.
_PIP_SHARES = {"easy": (0.5, 0.75), "medium": (0.1, 0.2)}


def paper() -> Lazy[Instance]:
    """Return the set `paper`: ten instances of 10, 20, ..., 100 tasks, with windows of width 2."""
    return Lazy(10, lambda index: generate(10 * (index + 1), width=2, seed=0))


def frontier() -> Lazy[Instance]:
    """Return the set `frontier`, whose instances have wide windows or none."""

    def make(index: int) -> Instance:
        """Generate the instance that this entry of `_FRONTIER` describes."""
        capacity, width, tasks = _FRONTIER[index]
        return generate(tasks, width, 0, capacity).with_objective("travel")

    return Lazy(len(_FRONTIER), make)


def pip_arrays(nodes: int, level: str) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Draw the coordinates, openings and deadlines of a `pip-` set, exactly as published.

    This relies on NumPy's legacy random stream, which never changes.
    """
    stream = np.random.RandomState(2025)
    shape = (_PIP_INSTANCES, nodes)
    span = 55 * nodes
    points = (stream.uniform(size=(*shape, 2)) * 100).astype(np.float32)
    opens = stream.randint(span, size=shape, dtype=np.int64)
    opens[:, 0] = 0
    stream.randint(nodes, size=(_PIP_INSTANCES, 1), dtype=np.int64)  # drawn, but never used
    widths = np.around(span * stream.uniform(*_PIP_SHARES[level], size=shape)).astype(np.int64)
    widths[:, 0] = 2 * span
    return points, opens, np.minimum(opens + widths, 2 * span)


def pip(nodes: int, level: str) -> Lazy[Instance]:
    """Return the instances of a `pip-` set. Its arrays are drawn when they are first needed."""
    drawn = cache(lambda: pip_arrays(nodes, level))

    def make(index: int) -> Instance:
        """Build the instance at this index of the drawn arrays, with no service times."""
        points, opens, closes = (array[index] for array in drawn())
        service = np.zeros(nodes, dtype=np.int64)
        name = f"pip-{nodes}-{level}-{index}"
        return with_windows.instance_of(points, service, opens, closes, name)

    return Lazy(_PIP_INSTANCES, make)


def pdp_arrays(family: str, stops: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Draw the coordinates of the depots and of the stops, as the authors' generators do."""
    seed, precision = _PDP_FAMILIES[family]
    stream = np.random.RandomState(seed)
    depots = stream.uniform(size=(_PDP_INSTANCES, 2))
    places = stream.uniform(size=(_PDP_INSTANCES, stops, 2))
    return depots.astype(precision), places.astype(precision)


def pdp(family: str, stops: int) -> Lazy[Instance]:
    """Return the instances of a `pdp-` or an `rl4co-pdp-` set."""
    drawn = cache(lambda: pdp_arrays(family, stops))

    def make(index: int) -> Instance:
        """Build the instance at this index of the drawn arrays."""
        depot, places = (array[index] for array in drawn())
        return paired.instance_of(depot, places, f"{family}-{stops}-{index}")

    return Lazy(_PDP_INSTANCES, make)
