"""From what the user asked for to a plan. All bad input is found here, before anything runs."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from numbers import Integral
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from pdptw_bench.harness.plan import Plan, PlannedSolver
from pdptw_bench.harness.store.records import storable
from pdptw_bench.harness.suites import instances, solvers
from pdptw_bench.harness.suites.keys import MOST_TRIALS, Solvers, Suite
from pdptw_bench.harness.suites.suite_file import find_suite, read_suite
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import Instance, check_objective
from pdptw_bench.solving.budget import check_limits
from pdptw_bench.solving.finding.spec import parse_spec
from pdptw_bench.solving.solver import Solver
from pdptw_bench.solving.trial import check_seed

Target = str | Path | Instance

_DEFAULT_SUITE = "quick"
_DEFAULT_SOLVERS = ("ga", "fcga")


@dataclass(frozen=True)
class Request:
    """The arguments of `run`. Each one that is given wins over the suite."""

    targets: Sequence[Target] = ()
    solvers: Sequence[str | Solver] = ()
    routes: str | Path | None = None
    reading: dict[str, Any] = field(default_factory=dict)  # the keywords of `read`
    objective: str | None = None
    trials: int | None = None
    seed: int | None = None
    time_limit: float | None = None
    evaluations: int | None = None
    reference_time: float | None = None
    cross_check: bool = False

    def __post_init__(self) -> None:
        if self.objective is not None:
            check_objective(self.objective)
        trials = 1 if self.trials is None else self.trials
        if not isinstance(trials, Integral) or not 1 <= trials <= MOST_TRIALS:
            raise InputError(
                f"expected a whole number from 1 to {MOST_TRIALS}, not {trials}", "trials"
            )
        check_seed(self.seed or 0)
        check_limits(1 if self.time_limit is None else self.time_limit, self.evaluations)
        if self.reference_time is not None and not self.reference_time > 0:
            raise InputError(
                f"expected seconds above 0, not {self.reference_time}", "reference time"
            )


@contextmanager
def _at(*place: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(str(error), ", ".join(map(str, place))) from error


def _override(suite: Suite, request: Request) -> Suite:
    keys = ("trials", "time_limit", "evaluations", "seed", "reference_time")
    given = {key: value for key in keys if (value := getattr(request, key)) is not None}
    unset = {key: None for key in keys[:3] if key in given}
    return replace(suite, **given, solvers=[replace(table, **unset) for table in suite.solvers])


def _loose_instances(request: Request) -> tuple[str, list[instances.Found]]:
    """Those that were given one by one, and a name for their run."""
    for target in request.targets:
        if not isinstance(target, str | Path | Instance):
            raise InputError(f"expected a suite, a file or an Instance, not {target!r:.60}")
    paths = [Path(target) for target in request.targets if not isinstance(target, Instance)]
    found = [instances.Found(target) for target in request.targets if isinstance(target, Instance)]
    routes = None if request.routes is None else str(request.routes)
    found += instances.from_files(paths, routes, request.reading)
    name, others = paths[0].stem if paths else found[0].instance.name, len(request.targets) - 1
    return name + f"-and-{others}-more" * bool(others), instances.under(request.objective, found)


def _suite_instances(suite: Suite, path: Path, request: Request) -> list[instances.Found]:
    found = []
    for k, table in enumerate(suite.instances):
        with _at(path, f"instances[{k}]"):
            objectives = request.objective or table.objectives or suite.objectives
            if not (more := instances.under(objectives, instances.from_table(table, path.parent))):
                raise InputError("an empty list leaves no instance")
        found += more
    return found


def _solvers(suite: Suite, path: Path | None, request: Request) -> Iterator[PlannedSolver]:
    if request.solvers or not suite.solvers or not path:
        for given in request.solvers or _DEFAULT_SOLVERS:
            yield from solvers.from_table(Solvers(""), parse_spec(given), suite)
        return
    for k, table in enumerate(suite.solvers):
        with _at(path, f"solvers[{k}]"):
            yield from solvers.from_table(table, parse_spec(table.solver, path.parent), suite)


def make_plan(request: Request) -> Plan:
    path = next(filter(None, map(find_suite, request.targets or [_DEFAULT_SUITE])), None)
    if path and len(request.targets) > 1:
        raise InputError("give one suite, or any number of instance files, but not both")
    for key, value in ({"routes": request.routes} | request.reading).items():
        if path and value is not None:
            raise InputError("this goes with instance files; a suite says how to read its own", key)
    suite = _override(read_suite(path) if path else Suite(), request)
    entrants = solvers.distinct(_solvers(suite, path, request))
    if path:
        name, found = suite.name, _suite_instances(suite, path, request)
    else:
        name, found = _loose_instances(request)
    seconds, checker = suite.reference_time, None
    if request.cross_check:
        checker = solvers.entrant(
            parse_spec("cpsat"), "cpsat (cross-check)", seconds, role="cross-check"
        )
    return Plan(
        name=storable(name),
        description=suite.description,
        seed=int(suite.seed),
        report=suite.report and not request.solvers,
        instances=instances.planned(found),
        solvers=entrants,
        reference=solvers.entrant(parse_spec("dp"), "dp (reference)", seconds, role="reference"),
        cross_check=checker,
    )
