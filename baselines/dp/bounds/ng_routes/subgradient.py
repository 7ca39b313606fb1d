"""Move the multipliers along subgradients, with a step for each node as in Adam (Kingma and Ba).

A long route is many nearly separate problems. With one step size for all nodes, as in the volume
algorithm, the same work left twice the gap. No proof depends on the floats here: any multipliers
give a valid bound.
"""

from typing import NamedTuple

import numpy as np

from baselines.dp.network.bits import Ints


class StepSizes(NamedTuple):
    """The schedule of the step size. `strategy/tuning.py` has the values."""

    first: float
    settled: float  # below this step size the multipliers count as settled
    failures: int  # after so many steps in a row without a better bound, the step size is cut
    cut: float  # the factor by which it is then multiplied


class Subgradient:
    """The multipliers during an ascent, with running means of their subgradients and squares."""

    def __init__(self, first: Ints, sizes: StepSizes) -> None:
        self.steps = 0
        self._sizes = sizes
        self._values = first.astype(np.float64)
        self._momentum, self._square = np.zeros((2, len(first)))
        self._rate = sizes.first
        self._failures = 0

    @property
    def settled(self) -> bool:
        """Whether the step size has become so small that more steps would add little."""
        return self._rate < self._sizes.settled

    def current(self) -> Ints:
        """Return the multipliers as integers."""
        return self._values.astype(np.int64)

    def step(self, route: Ints, improved: bool, bound: int, target: int) -> None:
        """Raise the multipliers of the nodes that a route skips, and lower those it repeats."""
        size = len(self._values)
        slope = 1.0 - np.bincount(route, minlength=size)
        slope[0] = slope[-1] = 0
        self.steps += 1
        self._failures = 0 if improved else self._failures + 1
        if self._failures == self._sizes.failures:
            self._rate *= self._sizes.cut
            self._failures = 0
        self._momentum += 0.3 * (slope - self._momentum)
        self._square += max(0.05, 1 / self.steps) * (slope * slope - self._square)
        gap = min(1.0, max(0, target - bound) / max(1, target))
        stride = self._rate * target / size * gap**0.5
        self._values += stride * self._momentum / (np.sqrt(self._square) + 0.1)
        np.clip(self._values, -4 * abs(target), 4 * abs(target), out=self._values)
