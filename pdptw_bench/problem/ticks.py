"""Define the form in which the built-in solvers see an instance."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Ticks(NamedTuple):
    """An instance as exact int64 arrays by node: 0 is the depot, and the stops are 1, 2, ...

    Times and loads are fixed-point numbers. A tick is their smallest step, such as 0.01.

    Request k (from 0) has the nodes 2k + 1 and 2k + 2; the visits follow. The clock starts at 0
    when the depot opens. Every route ends at node 0, whose column holds the way to the end: home,
    to another place, or no time and no deadline if the route is open. So the makespan is always
    the time of the arrival at node 0.

    Loads count from what is on board at the start, so drops take them below 0, and `capacity` is
    the room that is left then. If the drops alone do not fit, it is below any load of a route.

    No route that keeps to the roads takes longer than `horizon`, so that stands for "no deadline",
    and a missing road takes `horizon + 1`, which makes any route over it late. A deadline before
    the departure is -1. Both horizon * (nodes + 16) and total load * (nodes + 16) are below 2**62.

    The arrays are shared between solvers, the judge and the checker, so they are read-only.
    """

    travel: NDArray[np.int64]
    earliest: NDArray[np.int64]
    latest: NDArray[np.int64]
    service: NDArray[np.int64]
    load: NDArray[np.int64]  # what a stop adds: negative at a delivery, and perhaps a visit
    pickup: NDArray[np.int64]  # a delivery's pickup; 0 at any other node
    delivery: NDArray[np.int64]  # a pickup's delivery; 0 at any other node
    capacity: int  # at most the total load, which stands for "no limit"
    horizon: int
    metric: bool  # the triangle inequality is known to hold through every stop
    before: NDArray[np.int64]  # rows of an earlier and a later stop; they may form a cycle


def make_read_only(*values: object) -> None:
    """Protect those of the values that are arrays from being written to."""
    for value in values:
        if isinstance(value, np.ndarray):
            value.flags.writeable = False


def preload(ticks: Ticks) -> int:
    """Return how far the drops can take the load below 0.

    A solver that adds this to the load at the start and to the capacity never sees a negative load.
    """
    stops = zip(ticks.load.tolist(), ticks.pickup.tolist(), strict=True)
    return -sum([load for load, pickup in stops if load < 0 and not pickup])


def is_overloaded(ticks: Ticks) -> bool:
    """Whether the load at the start, at the end or of one stop is too much, whatever the order."""
    loads = ticks.load.tolist()  # quicker than NumPy on the routes that take under a millisecond
    return ticks.capacity < max(0, sum(loads)) or max(loads) > ticks.capacity + preload(ticks)
