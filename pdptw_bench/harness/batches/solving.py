"""Solve many instances on any back end. A failure on one instance does not stop the others."""

import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

from pdptw_bench.harness.running.attempt import PackedResult, attempt
from pdptw_bench.harness.running.backends import Here
from pdptw_bench.harness.running.dispatch import Backend, dispatch
from pdptw_bench.harness.running.jobs import Call, Job
from pdptw_bench.harness.running.progress import Progress
from pdptw_bench.harness.running.recipe import Parcel, pack
from pdptw_bench.problem.instance import Instance
from pdptw_bench.solving.finding.spec import Spec
from pdptw_bench.solving.result import Result, SolverError
from pdptw_bench.solving.solve import run_and_explain


class SolveLimits(NamedTuple):
    """The budget and the seed that the solver gets on each instance."""

    time_limit: float
    evaluations: int | None
    seed: int


class Finished(NamedTuple):
    """An instance, and its result or how the solver failed on it."""

    instance: Instance
    result: Result | SolverError


SolveHere = Callable[[Instance, Spec, SolveLimits], Result]


def solve_one(instance: Instance, spec: Spec, limits: SolveLimits) -> Result:
    """Solve an instance in this process, as `solve` does."""
    return run_and_explain(instance, spec, **limits._asdict())


def solve_each(
    instances: Sequence[Instance],
    spec: Spec,
    limits: SolveLimits,
    backend: Backend,
    progress: Progress,
    take: Callable[[int, Finished], object],
    *,
    here: SolveHere = solve_one,
    explain: bool = True,
) -> None:
    """Call `take` with each instance's position and answer as it finishes. Then close the back end.

    If the back end is this process, `here` does the solving. If not, `explain` says whether a
    worker that finds no route goes on to find out why.
    """

    def calls() -> Iterator[tuple[tuple[int, Instance], Call]]:
        """Yield each position and instance, with a call that solves it in this process."""
        for position, instance in enumerate(instances):
            solve = partial(here, instance, spec, limits)
            yield (position, instance), Call(partial(attempt, solve, spec, limits.seed))

    def jobs() -> Iterator[tuple[tuple[int, Instance], Job]]:
        """Yield each position and instance, with a job that solves it in a worker."""
        recipe = pack(spec, limits.time_limit, limits.evaluations)
        for position, instance in enumerate(instances):
            parcel = Parcel(str(position), pickle.dumps(instance, protocol=5))
            job = Job(0, recipe, parcel, limits.seed, whole=True, explain=explain)
            yield (position, instance), job

    def unpack(ticket: tuple[int, Instance], answer: Result | PackedResult | SolverError) -> None:
        """Unpack an answer if it is packed, pass it to `take`, and advance the progress."""
        position, instance = ticket
        result = answer.unpacked() if isinstance(answer, PackedResult) else answer
        take(position, Finished(instance, result))
        progress.advanced()

    with closing(backend), closing(progress):
        if isinstance(backend, Here):
            dispatch(backend, calls(), unpack)
            return
        if instances and not backend.width():
            progress.waiting()
        dispatch(backend, jobs(), unpack)
