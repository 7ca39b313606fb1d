"""The public `run` and `score`."""

import sys
import warnings
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pdptw_bench.harness.measures.references import reference_of
from pdptw_bench.harness.measures.table import trial_records
from pdptw_bench.harness.plan import Plan
from pdptw_bench.harness.running.runner import Observer, execute
from pdptw_bench.harness.scoring import proofs_ahead, scoring_plan
from pdptw_bench.harness.store.stored_run import open_run
from pdptw_bench.harness.suites.instances import Target
from pdptw_bench.harness.suites.planning import Request, make_plan
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.lazy import Lazy
from pdptw_bench.solving.solver import Solver


def _listed(given: Any, what: str) -> list[Any]:
    single = isinstance(given, str | Lazy) or not isinstance(given, Iterable)
    items = [given] if single else list(given)
    if not items:
        raise InputError("the list is empty", what)
    return items


def _records(
    plan: Plan, out: str | Path | None, observer: Observer, **workers: Any
) -> list[dict[str, Any]]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()) if out is None else out)
        if not execute(plan, folder, observer, **workers):
            warnings.warn("stopped: some instances have no reference yet", RuntimeWarning, 3)
        stored = stack.enter_context(open_run(folder))
        references = {instance: reference_of(stored, instance) for instance in stored.instances}
        for instance, reference in references.items():
            for claim in reference.false_claims:
                message = f"false claim on {instance.name}, {instance.objective}: {claim}"
                warnings.warn(message, RuntimeWarning, stacklevel=3)
        return list(trial_records(stored, references))


def run(
    instances: Target | Iterable[Target] = "quick",
    solvers: str | Solver | Iterable[str | Solver] | Mapping[str, str | Solver] | None = None,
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
    first: int | None = None,
) -> list[dict[str, Any]]:
    """Compare solvers as `pdptw-bench run` does, and return a record a trial, ready for pandas.

    `instances` is a suite, or sets, files and instances. `solvers` are specs, functions or
    programs, in a list or by label. With `out` the run is kept in that folder, and resumes from it.
    A false claim is a RuntimeWarning.
    """
    labelled = solvers if isinstance(solvers, Mapping) else None
    request = Request(
        targets=_listed(instances, "instances"),
        solvers=labelled or (() if solvers is None else _listed(solvers, "solvers")),
        objective=objective,
        trials=trials,
        seed=seed,
        time_limit=time_limit,
        evaluations=evaluations,
        reference_time=reference_time,
        cross_check=cross_check,
        first=first,
    )
    return _records(make_plan(request), out, Observer(), jobs=jobs, scheduler=scheduler)


class _Announcer(Observer):
    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    def stage(self, name: str, stored: int, total: int) -> None:
        if stored < total:
            print(proofs_ahead(self._plan, total - stored), file=sys.stderr, flush=True)


def score(
    instances: Target | Iterable[Target],
    routes: Any,
    *,
    name: str | None = None,
    seconds: float | None = None,
    first: int | None = None,
    objective: str | None = None,
    reference_time: float | None = None,
    out: str | Path | None = None,
) -> list[dict[str, Any]]:
    """Judge routes made anywhere, one for each instance, and return records as `run` does.

    `routes` is an array, a list, or a file or folder of them. Bare numbers are locations. `seconds`
    is what each route took, by your own account. With `out` they are added to that run folder.
    """
    request = Request(_listed(instances, "instances"), objective=objective, first=first)
    plan = scoring_plan(request, routes, name=name, seconds=seconds, reference_time=reference_time)
    return _records(plan, out, _Announcer(plan))
