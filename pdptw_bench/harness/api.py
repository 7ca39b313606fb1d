"""The public `run`."""

import warnings
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pdptw_bench.harness.measures.references import reference_of
from pdptw_bench.harness.measures.table import trial_records
from pdptw_bench.harness.running.runner import Observer, execute
from pdptw_bench.harness.store.stored_run import open_run
from pdptw_bench.harness.suites.planning import Request, Target, make_plan
from pdptw_bench.problem.errors import InputError
from pdptw_bench.solving.solver import Solver


def _listed(given: Any, what: str) -> list[Any]:
    items = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if not items:
        raise InputError("the list is empty", what)
    return items


def run(
    instances: Target | Iterable[Target] = "quick",
    solvers: str | Solver | Iterable[str | Solver] | None = None,
    *,
    trials: int | None = None,
    objective: str | None = None,
    time_limit: float | None = None,
    evaluations: int | None = None,
    seed: int | None = None,
    reference_time: float | None = None,
    cross_check: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | Path | None = None,
) -> list[dict[str, Any]]:
    """Compare solvers as `pdptw-bench run` does, and return a record a trial, ready for pandas.

    `instances` is a suite, or instances and their files. `solvers` are specs or functions. With
    `out` the run is kept in that folder, and resumes from it. A false claim is a RuntimeWarning.
    """
    request = Request(
        targets=_listed(instances, "instances"),
        solvers=() if solvers is None else _listed(solvers, "solvers"),
        objective=objective,
        trials=trials,
        seed=seed,
        time_limit=time_limit,
        evaluations=evaluations,
        reference_time=reference_time,
        cross_check=cross_check,
    )
    plan = make_plan(request)
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()) if out is None else out)
        execute(plan, folder, Observer(), jobs=jobs, scheduler=scheduler)
        stored = stack.enter_context(open_run(folder))
        for instance in stored.instances:
            for claim in reference_of(stored, instance).false_claims:
                message = f"false claim on {instance.name}, {instance.objective}: {claim}"
                warnings.warn(message, RuntimeWarning, stacklevel=2)
        return list(trial_records(stored))
