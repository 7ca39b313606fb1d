"""A `Ledger` records one solve: the time that it has used, and the routes that it has found."""

import math
from collections.abc import Callable

from pdptw_bench.problem.schedule import Schedule
from pdptw_bench.processes import clocks, family
from pdptw_bench.solving.result import Improvement, Sample

Listener = Callable[[Improvement, float, list[str]], object]
"""A callback that gets each improvement, its wall seconds and its route."""


class Ledger:
    """The clocks and the log of routes of one solve.

    Each `Budget` has one, which only the trial and our own solvers use.
    """

    def __init__(self, time_limit: float) -> None:
        self.best: Schedule | None = None
        self.last_reported: Schedule | None = None
        self.improvements: list[Improvement] = []
        self.walls: list[float] = []  # the wall seconds of each improvement
        self.samples: list[Sample] = []
        self.fault: tuple[str, str] | None = None  # a status and its reason; the routes still count
        self.listener: Listener | None = None
        self._time_limit = time_limit
        self.solver: object = None  # the function that the trial has called
        self._strangers: set[int] | None = None  # descendant processes that are not timed
        self.set_clocks(0, 0)

    def set_clocks(self, cpu_seconds: float, wall_seconds: float) -> None:
        """Make the CPU clock and the wall clock show these times."""
        self._cpu_start = self._family_seconds() + clocks.cpu() - cpu_seconds
        self._wall_start = clocks.wall() - wall_seconds
        self.deadline = self._wall_start + self._time_limit

    def __getstate__(self) -> dict[str, object]:
        """Leave the callables out of a pickle, so a solver can send its budget to a process."""
        return vars(self) | {"listener": None, "solver": None}

    def count_family(self, strangers: set[int]) -> None:
        """From now on, count the CPU time of every descendant process but the `strangers`."""
        self._strangers = strangers
        self.set_clocks(0, 0)

    def _family_seconds(self) -> float:
        """Return the CPU time of the descendant processes, or 0 if they are not counted."""
        return 0.0 if self._strangers is None else family.cpu_seconds(self._strangers)

    def cpu_seconds(self) -> float:
        """Return the CPU time that has been charged to the solver so far."""
        return max(0.0, clocks.cpu() - self._cpu_start + self._family_seconds())

    def wall_seconds(self) -> float:
        """Return the wall-clock time that the solver has used so far."""
        return clocks.wall() - self._wall_start

    def refund(self, cpu_seconds: float) -> None:
        """Leave this much CPU time, which was not the solver's, out of the count."""
        self._cpu_start += cpu_seconds

    def charge_child(self, cpu_seconds: float) -> None:
        """Add a child process's CPU time, unless descendants are counted already."""
        if self._strangers is None:
            self._cpu_start -= cpu_seconds

    def improves(self, schedule: Schedule) -> bool:
        """Whether a route is feasible, and cheaper than every route logged so far."""
        best = self.improvements[-1].cost if self.improvements else math.inf
        return schedule.cost is not None and schedule.cost < best

    def keep(self, schedule: Schedule, cpu: float, wall: float, evaluations: int | None) -> None:
        """Log a route if it is the best so far, and tell the listener of it."""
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
