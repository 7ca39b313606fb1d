"""The books of one solve: the time that it has used, and the routes that it has found."""

import math
from collections.abc import Callable

from pdptw_bench.problem.schedule import Schedule
from pdptw_bench.processes import clocks, family
from pdptw_bench.solving.result import Improvement, Sample

Listener = Callable[[Improvement, float, list[str]], object]
"""Hears each improvement, its wall seconds and its route."""


class Ledger:
    """Kept behind each `Budget`, for the trial and for our own solvers."""

    def __init__(self, time_limit: float) -> None:
        self.best: Schedule | None = None
        self.last_reported: Schedule | None = None
        self.improvements: list[Improvement] = []
        self.walls: list[float] = []  # of the improvements
        self.samples: list[Sample] = []
        self.fault: tuple[str, str] | None = None  # a status and its reason; the routes still count
        self.listener: Listener | None = None
        self._time_limit = time_limit
        self._with_family = False
        self.set_clocks(0, 0)

    def set_clocks(self, cpu_seconds: float, wall_seconds: float) -> None:
        """Make them show these times."""
        self._cpu_start = family.cpu_seconds() if self._with_family else 0.0
        self._cpu_start += clocks.cpu() - cpu_seconds
        self._wall_start = clocks.wall() - wall_seconds
        self.deadline = self._wall_start + self._time_limit

    def count_family(self) -> None:
        """From now on, every process below this one is on the clock."""
        self._with_family = True
        self.set_clocks(0, 0)

    def cpu_seconds(self) -> float:
        own = clocks.cpu() - self._cpu_start
        return max(0.0, own + family.cpu_seconds() if self._with_family else own)

    def wall_seconds(self) -> float:
        return clocks.wall() - self._wall_start

    def refund(self, cpu_seconds: float) -> None:
        self._cpu_start += cpu_seconds

    def charge_child(self, cpu_seconds: float) -> None:
        if not self._with_family:
            self._cpu_start -= cpu_seconds

    def improves(self, schedule: Schedule) -> bool:
        best = self.improvements[-1].cost if self.improvements else math.inf
        return schedule.cost is not None and schedule.cost < best

    def keep(self, schedule: Schedule, cpu: float, wall: float, evaluations: int | None) -> None:
        """Log a route if it is the best so far."""
        if schedule.cost is not None and self.improves(schedule):
            cpu = max(cpu, self.improvements[-1].cpu_seconds if self.improvements else 0)
            step = Improvement(
                cpu, None if evaluations is None else int(evaluations), schedule.cost
            )
            self.best = schedule
            self.improvements.append(step)
            self.walls.append(wall)
            if self.listener:
                self.listener(step, wall, schedule.route)
