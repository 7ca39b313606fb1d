"""End a trial once it has reached a target, to save the benchmark's time."""

from collections.abc import Callable
from typing import Any

import pdptw_bench as pb
from pdptw_bench.solving.budget import ledger_of
from pdptw_bench.solving.solver import Solver, traits_of


def until(target: float, function: Callable[..., Any], **options: Any) -> Solver:
    """Return a solver that runs `function` with these options until a route meets the target.

    The function never sees the target: its time just runs out when the judge has seen it met.
    """

    @pb.solver(prepare=traits_of(function).prepare, supports=("before",))
    def stopped(instance: pb.Instance, seed: int, budget: pb.Budget) -> Any:
        expired = budget.expired
        log = ledger_of(budget).improvements
        vars(budget)["expired"] = lambda: expired() or bool(log and log[-1].cost <= target)
        return function(instance, seed, budget, **options)

    return stopped
