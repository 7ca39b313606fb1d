"""The instance as the built-in solvers see it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Ticks(NamedTuple):
    """Exact int64 arrays by node: 0 is the depot, and the stops are 1, 2, ...

    Request k (from 0) has the nodes 2k + 1 and 2k + 2; the visits follow. The clock starts at 0
    when the vehicle leaves. Every route is closed: the way back of an open one takes no time and
    has no deadline, so the makespan is always the time of the return to node 0.

    No route that keeps to the roads takes longer than `horizon`, so that stands for "no deadline",
    and a missing road takes `horizon + 1`, which makes any route over it late. A deadline before
    the departure is -1. `horizon` and the total load, times (nodes + 16), are below 2**62.

    The arrays are shared between solvers: never write to them.
    """

    travel: NDArray[np.int64]
    earliest: NDArray[np.int64]
    latest: NDArray[np.int64]
    service: NDArray[np.int64]
    load: NDArray[np.int64]  # positive at a pickup, negative at its delivery
    pickup: NDArray[np.int64]  # of a delivery; 0 at any other node
    delivery: NDArray[np.int64]  # of a pickup; 0 at any other node
    capacity: int  # at most the total load, which stands for "no limit"
    horizon: int
    metric: bool  # the triangle inequality is known to hold through every stop
