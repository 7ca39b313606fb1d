"""The public `solve_many`."""

import warnings
from collections.abc import Iterable
from typing import Any

from pdptw_bench.harness.batches.solving import Finished, SolveLimits, solve_each
from pdptw_bench.harness.machine import workers_for
from pdptw_bench.harness.running.backends import check_place, open_backend
from pdptw_bench.harness.running.progress import Progress
from pdptw_bench.harness.suites.instances import Target, built, from_targets, under
from pdptw_bench.problem.instance import check_objective
from pdptw_bench.problem.lazy import Lazy
from pdptw_bench.solving.budget import DEFAULT_TIME_LIMIT, check_limits
from pdptw_bench.solving.finding.spec import parse_spec
from pdptw_bench.solving.result import FalseClaimError, Result, SolverError, Status
from pdptw_bench.solving.solver import Solver
from pdptw_bench.solving.trial import check_seed


def solve_many(
    instances: Target | Iterable[Target],
    solver: str | Solver = "dp",
    *,
    jobs: int | None = None,
    objective: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    evaluations: int | None = None,
    seed: int = 0,
    progress: bool = True,
    scheduler: str | None = None,
) -> list[Result]:
    """Solve many instances in parallel, as `solve` does (docs/sets.md#labelling-many-instances).

    With one job the solver runs in your own process, and with more in worker processes. The results
    are the same either way, times aside. A solver that fails on an instance stops no other: that
    `Result` is "unknown", and has the `reason`.

    Args:
        instances: One or a list of: an `Instance`, a file of instances, a set as "set:NAME", or
            what `load` returns.
        solver: The solver, as `solve` takes it.
        jobs: How many instances are solved at once. The default is one for each core.
        objective: "makespan", "travel" or "duration". The default is each instance's own.
        time_limit: Wall-clock seconds for each instance, without compilation.
        evaluations: The most evaluations on each instance, for solvers that count them.
        seed: The seed that the solver gets on every instance.
        progress: Whether to show a bar on stderr, in a terminal or a notebook.
        scheduler: The address of a Dask scheduler that is to solve the instances, instead of `jobs`
            (docs/runs.md#clusters).

    Returns:
        A list with a `Result` for each instance, in the instances' order.

    Raises:
        InputError: An argument or an instance is bad, or the solver is unknown.
        FalseClaimError: The solver's proof or bound is refuted on an instance.

    Warns:
        RuntimeWarning: The solver failed on some instances.
    """
    check_limits(time_limit, evaluations)
    check_seed(seed)
    check_place(jobs, scheduler)
    if objective is not None:
        check_objective(objective)
    spec = parse_spec(solver)
    limits = SolveLimits(time_limit, evaluations, seed)
    single = isinstance(instances, str | Lazy) or not isinstance(instances, Iterable)
    targets: list[Any] = [instances] if single else [*instances]  # type: ignore[misc]
    batch = built(under(objective, from_targets(targets, None, {})))
    results: dict[int, Result] = {}
    failures: dict[int, str] = {}

    def take(position: int, finished: Finished) -> None:
        """Store a result, or a failed solve as an unknown result; raise on a false claim."""
        instance, result = finished
        if isinstance(result, FalseClaimError):
            raise FalseClaimError(f"{spec} on {instance.name}: {result}")
        if isinstance(result, SolverError):
            failures[position] = f"{instance.name}: {result}"
            result = Result(Status.UNKNOWN, None, None, None, 0.0, str(result), {})
        results[position] = result

    backend = open_backend(workers_for(jobs, len(batch)), scheduler)
    bar = Progress(bar=progress, lines=False, ticking=False)
    bar.stage("solves", 0, len(batch))
    solve_each(batch, spec, limits, backend, bar, take)
    if failures:
        share = f"{len(failures):,} of {len(batch):,} instances"
        message = f"{spec} failed on {share}, such as {failures[min(failures)]}"
        warnings.warn(message, RuntimeWarning, 2)
    return [results[position] for position in range(len(batch))]
