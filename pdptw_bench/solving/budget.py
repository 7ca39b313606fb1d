"""A solver's limits, and its log of improvements."""

import math
import os
import time
from numbers import Integral, Real

import numpy as np

from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.schedule import Schedule, judge
from pdptw_bench.solving.result import Improvement, Route, Sample

DEFAULT_TIME_LIMIT = 60.0


def check_limits(time_limit: float, evaluations: int | None) -> None:
    if not isinstance(time_limit, Real) or not float(time_limit) > 0:
        raise InputError(f"expected seconds above 0, not {time_limit}", "time limit")
    if evaluations is not None and (not isinstance(evaluations, Integral) or evaluations < 1):
        raise InputError(f"expected a whole number above 0, not {evaluations}", "evaluations")


def _cpu_with_children() -> float:
    """Programs that a solver ran and waited for count too, where the system tells of them."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


class Budget:
    """Handed to a solver. The clock starts when it is made."""

    def __init__(self, instance: Instance, time_limit: float, evaluations: int | None) -> None:
        check_limits(time_limit, evaluations)
        self.time_limit = time_limit
        self.evaluations = evaluations
        self._instance = instance
        self._best: Schedule | None = None
        self._last_reported: Schedule | None = None
        self._improvements: list[Improvement] = []
        self._samples: list[Sample] = []
        self._deadline = time.perf_counter() + time_limit
        self._cpu_clock = time.process_time
        self._cpu_start = self._cpu_clock()

    def remaining(self) -> float:
        """Wall-clock seconds left."""
        return max(0.0, self._deadline - time.perf_counter())

    def expired(self) -> bool:
        return time.perf_counter() >= self._deadline

    def report(self, route: Route, evaluations: int | None = None) -> None:
        """Log a new best route. One that is infeasible, or no better than before, is ignored."""
        now = self._cpu_seconds()
        stops = route.tolist() if isinstance(route, np.ndarray) else route
        self._last_reported = judge(self._instance, stops)
        if self._keep(self._last_reported, now, evaluations):
            # Judging an improvement is our work. Judging anything else would be a free evaluation.
            self._cpu_start += self._cpu_seconds() - now

    def _count_children(self) -> None:
        self._cpu_clock = _cpu_with_children
        self._cpu_start = self._cpu_clock()

    def _keep(self, schedule: Schedule, cpu_seconds: float, evaluations: int | None) -> bool:
        best = self._improvements[-1].cost if self._improvements else math.inf
        if schedule.cost is None or schedule.cost >= best:
            return False
        self._best = schedule
        count = None if evaluations is None else int(evaluations)
        self._improvements.append(Improvement(cpu_seconds, count, schedule.cost))
        return True

    def _cpu_seconds(self) -> float:
        return self._cpu_clock() - self._cpu_start
