"""Move the penalties along subgradients, with a step for each node as in Adam (Kingma and Ba).

A long route is many nearly separate problems. With one step size for all nodes, as in the volume
algorithm, the same work left twice the gap. No proof depends on the floats here: any penalties
give a valid bound.
"""

import numpy as np

from baselines.dp.network.bits import Ints

_FIRST_RATE = 0.4
_SETTLED_RATE = 0.03
_FAILURES_A_CUT = 5
_CUT = 0.7


class Penalties:
    def __init__(self, first: Ints) -> None:
        self.steps = 0
        self._values = first.astype(np.float64)
        self._momentum, self._square = np.zeros((2, len(first)))
        self._rate = _FIRST_RATE
        self._failures = 0

    @property
    def settled(self) -> bool:
        return self._rate < _SETTLED_RATE

    def current(self) -> Ints:
        return self._values.astype(np.int64)

    def step(self, path: Ints, improved: bool, bound: int, target: int) -> None:
        """Raise the penalties of the nodes that a route skips, and lower those that it repeats."""
        size = len(self._values)
        slope = 1.0 - np.bincount(path, minlength=size)
        slope[0] = slope[-1] = 0
        self.steps += 1
        self._failures = 0 if improved else self._failures + 1
        if self._failures == _FAILURES_A_CUT:
            self._rate, self._failures = self._rate * _CUT, 0
        self._momentum += 0.3 * (slope - self._momentum)
        self._square += max(0.05, 1 / self.steps) * (slope * slope - self._square)
        gap = min(1.0, max(0, target - bound) / max(1, target))
        stride = self._rate * target / size * gap**0.5
        self._values += stride * self._momentum / (np.sqrt(self._square) + 0.1)
        np.clip(self._values, -4 * abs(target), 4 * abs(target), out=self._values)
