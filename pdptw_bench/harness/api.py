"""The public `run` and `score`."""

import warnings
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pdptw_bench.formats.routes.samples import Layout
from pdptw_bench.harness.measures.references import reference_of
from pdptw_bench.harness.measures.trial_records import trial_records
from pdptw_bench.harness.plan import Plan
from pdptw_bench.harness.running.progress import Progress
from pdptw_bench.harness.running.runner import execute
from pdptw_bench.harness.scoring import ScoringProgress, scoring_plan
from pdptw_bench.harness.store.stored_run import open_run
from pdptw_bench.harness.suites.instances import Target
from pdptw_bench.harness.suites.planning import RunArguments, make_plan
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.lazy import Lazy
from pdptw_bench.solving.solver import Solver


def _listed(given: Any, what: str) -> list[Any]:
    """Return an argument that is one item or several as a list. Refuses an empty list."""
    single = isinstance(given, str | Lazy) or not isinstance(given, Iterable)
    items = [given] if single else list(given)
    if not items:
        raise InputError("the list is empty", what)
    return items


def _records(
    plan: Plan, out: str | Path | None, progress: Progress, **workers: Any
) -> list[dict[str, Any]]:
    """Run a plan in `out` or a temporary folder, warn of false claims, and return the records."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()) if out is None else out)
        if not execute(plan, folder, progress, **workers):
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
    """Compare solvers on instances, as the command `pdptw-bench run` does (docs/runs.md).

    Trials run in worker processes. A solver that fails raises nothing here: the fault is the
    `status` of its trial. Any argument that is given overrides the suite. The defaults below hold
    where neither says anything.

    Args:
        instances: One suite, by its built-in name or its .toml file. Or one or a list of: an
            `Instance`, an instance's file, a set as "set:NAME", or what `load` returns.
        solvers: One solver as `solve` takes it, a list of them, or a dict from labels to solvers.
            The default is "ga" and "fcga".
        trials: The number of trials of each solver on each instance; by default 10. A deterministic
            solver gets one.
        objective: "makespan", "travel" or "duration". The default is each instance's own.
        time_limit: Wall-clock seconds for each trial; by default 60.
        evaluations: The most evaluations in a trial, for solvers that count them. By default there
            is no limit.
        seed: The number from which each trial's seed derives; by default 0.
        reference_time: Seconds for `dp` on each instance without a shipped reference; by default
            60. If given, `dp` also tries the instances whose shipped reference is unproved.
        cross_check: Whether the checker verifies each proof, and `cpsat` those that it cannot.
        jobs: How many trials run at once. The default is one for each core.
        scheduler: The address of a Dask scheduler that is to run the trials, instead of `jobs`.
        out: A run folder to keep the trials in. Those that it holds already are not run again. By
            default nothing is kept.
        first: Use only this many instances, from the start.

    Returns:
        A list with a dict for each trial, ready for `pandas.DataFrame`. For the keys, see
        docs/reports.md#records-and-trialscsv.

    Raises:
        InputError: An argument, a suite or an instance is bad, or the folder cannot be used.

    Warns:
        RuntimeWarning: A route refutes a claimed bound or proof (docs/metrics.md#false-claims).
    """
    labelled = solvers if isinstance(solvers, Mapping) else None
    request = RunArguments(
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
    silent = Progress(bar=False, lines=False)
    return _records(make_plan(request), out, silent, jobs=jobs, scheduler=scheduler, keep_warm=True)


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
    samples: int | None = None,
    sample_major: bool = False,
    successors: bool = False,
) -> list[dict[str, Any]]:
    """Judge routes that were made elsewhere, and give each its gap (docs/scoring.md).

    Args:
        instances: The instances, as `run` takes them.
        routes: One route for each instance: an array, a tensor, a list, a dict by instance name, or
            the path of a file or folder. Numbers in a route are locations, not nodes, except in the
            file formats that have ids of their own. None stands for no route. Routes of the shape
            (instances, samples, stops) are that many trials of each instance.
        name: The label of these routes in the records. The default is the name of their file or
            folder, or else "routes".
        seconds: The time that each route took, as you state it. It becomes `cpu_seconds`.
        first: Score only this many instances, from the start.
        objective: "makespan", "travel" or "duration". The default is each instance's own.
        reference_time: Seconds for `dp` on each instance without a shipped reference; by default
            10. With 0 such an instance gets no gap. If it is given and above 0, `dp` also tries the
            instances whose shipped reference is unproved.
        out: A run folder to add the routes to. By default nothing is kept.
        samples: The number of routes for each instance in a flat list, which has an instance's
            routes together.
        sample_major: Whether each sample's routes are together instead, for all the instances.
        successors: Whether a route gives, for each location, the location that comes next.

    Returns:
        A list of dicts as from `run`: one for each route, and with `out` also those of the folder's
        other solvers. An infeasible route is not an error: its `gap` is None.

    Raises:
        InputError: An argument is bad, the routes cannot be read, or they do not match the
            instances in number, size or numbering.

    Warns:
        InputWarning: Something about the routes was guessed, some were left out, or they end at
            the depot and the instances are open only by default.
        RuntimeWarning: A route beats a proved bound, or Ctrl-C stopped the search for references.
    """
    request = RunArguments(_listed(instances, "instances"), objective=objective, first=first)
    layout = Layout(samples, sample_major, successors)
    plan = scoring_plan(
        request, routes, name=name, seconds=seconds, reference_time=reference_time, layout=layout
    )
    return _records(plan, out, ScoringProgress(plan, bar=False, lines=False))
