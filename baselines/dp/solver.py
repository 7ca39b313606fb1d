"""The entry point of `dp`."""

import math
from collections.abc import Callable
from typing import Annotated, Any

from baselines.dp.switches import Switches
from pdptw_bench.problem.generator import generate
from pdptw_bench.problem.instance import Instance, exact_of, ticks_of
from pdptw_bench.problem.units import to_units
from pdptw_bench.processes.cores import cores
from pdptw_bench.solving.budget import Budget
from pdptw_bench.solving.finding.options import About
from pdptw_bench.solving.kernels.jit import is_uncompiled
from pdptw_bench.solving.result import Answer
from pdptw_bench.solving.solver import solver

# A solve uses at most this many threads, however many it is asked for.
_MOST_THREADS = 64


def _prepare() -> None:
    """Compile the kernels that every solve needs, by solving a tiny instance.

    The later stages are compiled when a solve gets that far.
    """
    instance = generate(2)
    dp(instance, 0, Budget(instance, math.inf, None))


@solver(deterministic=True, version="4", prepare=_prepare, supports=("before",))
def dp(
    instance: Instance,
    seed: int,
    budget: Budget,
    *,
    memory: Annotated[int, About("limit in MB; 0 for 40% of the free memory", 0)] = 0,
    threads: Annotated[int, About("0 for every core", 0)] = 1,
    _switches: Switches | None = None,
    _on_claim: Callable[[list[int] | None, int | None, Any], object] | None = None,
) -> Answer:
    """Exact: labelling with bounds. At a limit, its best route and a lower bound."""
    from baselines.dp.proof import Proof
    from baselines.dp.strategy.limits import Limits
    from baselines.dp.strategy.stages import prove

    threads = 1 if is_uncompiled() else min(threads or cores(), _MOST_THREADS)
    limits = Limits(budget.remaining, memory * 10**6, threads)
    switches = _switches or Switches()
    if _on_claim:
        switches = switches.checkable()
    proof = Proof(ticks_of(instance), instance.objective, limits, switches, budget.report)
    limit = prove(proof, limits)
    if _on_claim:  # for a certificate: the route, the bound in ticks, and the hints
        from baselines.dp.hints import hints_of

        route = None if proof.route is None else proof.route.tolist()
        is_infeasible = proof.complete and not route
        _on_claim(route, None if is_infeasible else proof.bound, hints_of(proof))
    stats: dict[str, object] = {**proof.stats}
    if proof.complete:
        return Answer(proof.route, proved=True, stats=stats)
    return Answer(
        proof.route,
        bound=to_units(proof.bound, exact_of(instance).time_scale),
        reason=f"the {limit} came before a route or a proof that there is none",
        stats=stats | {"stopped_by": limit},
    )
