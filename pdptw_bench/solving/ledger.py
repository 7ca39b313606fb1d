"""The books of one solve: the CPU time that it has used, and the routes that it has found."""

import math
import os

from pdptw_bench.problem.schedule import Schedule
from pdptw_bench.processes import clocks
from pdptw_bench.solving.result import Improvement, Sample


def _cpu_with_children() -> float:
    """Programs that a solver ran and waited for count too, where the system tells of them."""
    times = os.times()
    return clocks.cpu() + times.children_user + times.children_system


class Ledger:
    """Kept behind each `Budget`, for the trial and for our own solvers."""

    def __init__(self, time_limit: float) -> None:
        self.best: Schedule | None = None
        self.last_reported: Schedule | None = None
        self.improvements: list[Improvement] = []
        self.samples: list[Sample] = []
        self.deadline = clocks.wall() + time_limit
        self._cpu_clock = clocks.cpu
        self._cpu_start = self._cpu_clock()

    def count_children(self) -> None:
        self._cpu_clock = _cpu_with_children
        self._cpu_start = self._cpu_clock()

    def cpu_seconds(self) -> float:
        return self._cpu_clock() - self._cpu_start

    def charge(self, cpu_seconds: float) -> None:
        self._cpu_start -= cpu_seconds

    def keep(self, schedule: Schedule, cpu_seconds: float, evaluations: int | None) -> bool:
        """Log a route if it is the best so far."""
        best = self.improvements[-1].cost if self.improvements else math.inf
        if schedule.cost is None or schedule.cost >= best:
            return False
        self.best = schedule
        count = None if evaluations is None else int(evaluations)
        self.improvements.append(Improvement(cpu_seconds, count, schedule.cost))
        return True
