"""A `Budget` gives a solver its limits, and logs the routes that it reports."""

from numbers import Integral, Real

import numpy as np

from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.judge import judge
from pdptw_bench.processes import clocks
from pdptw_bench.solving.ledger import Ledger
from pdptw_bench.solving.result import Route

DEFAULT_TIME_LIMIT = 60.0


def check_limits(time_limit: float, evaluations: int | None) -> None:
    """Raise InputError unless both limits are above 0, and the evaluations are a whole number.

    `evaluations` may also be None, for no limit.
    """
    if not isinstance(time_limit, Real) or not float(time_limit) > 0:
        raise InputError(f"expected seconds above 0, not {time_limit}", "time limit")
    if evaluations is not None and (not isinstance(evaluations, Integral) or evaluations < 1):
        raise InputError(f"expected a whole number above 0, not {evaluations}", "evaluations")


class Budget:
    """A solver's limits, and its log of routes. `solve` and `run` hand one to each solver.

    Make one yourself only to call a solver function directly. Its clock starts when it is made.

    Args:
        instance: The `Instance` on which reported routes are judged.
        time_limit: Wall-clock seconds, above 0. It is also an attribute.
        evaluations: The most evaluations, or None for no limit. It is also an attribute. The solver
            must count its evaluations and stop by itself.

    Raises:
        InputError: A limit is not above 0, or `evaluations` is not a whole number.
    """

    def __init__(self, instance: Instance, time_limit: float, evaluations: int | None) -> None:
        check_limits(time_limit, evaluations)
        self.time_limit = time_limit
        self.evaluations = evaluations
        self._instance = instance
        self._ledger = Ledger(time_limit)

    def remaining(self) -> float:
        """How much of the time limit is left.

        Returns:
            Wall-clock seconds, never below 0.
        """
        return max(0.0, self._ledger.deadline - clocks.wall())

    def expired(self) -> bool:
        """Whether the solver should stop now.

        Returns:
            True once the time limit has passed. Evaluations play no part in it.
        """
        return clocks.wall() >= self._ledger.deadline

    def report(self, route: Route, evaluations: int | None = None) -> None:
        """Log a new best route. It counts even if the solver later returns a worse one or none.

        A route that is infeasible, or no better than an earlier one, is ignored. Judging it then
        counts as the solver's CPU time.

        Args:
            route: The stops in order, as names or node numbers, without the depot.
            evaluations: How many evaluations the solver has made so far, if it counts them.

        Raises:
            InputError: `route` is not a list of stops.
        """
        ledger = self._ledger
        before = clocks.cpu()
        wall = ledger.wall_seconds()
        stops = route.tolist() if isinstance(route, np.ndarray) else route
        ledger.last_reported = schedule = judge(self._instance, stops, "node")
        if ledger.improves(schedule):
            # Only an improvement is judged off the clock, or a solver would evaluate for free.
            cpu_at_the_call = before - clocks.cpu() + ledger.cpu_seconds()
            ledger.keep(schedule, cpu_at_the_call, wall, evaluations)
            ledger.refund(clocks.cpu() - before)


def ledger_of(budget: Budget) -> Ledger:
    """Return the ledger behind a budget, which is not part of the public API."""
    return budget._ledger
