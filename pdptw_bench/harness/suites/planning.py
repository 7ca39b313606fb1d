"""Turn what the user asked for into a plan. All bad input is found here, before anything runs."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

from msgspec.structs import replace

from pdptw_bench.certificates.referee import PATIENCE, REFEREE
from pdptw_bench.harness.plan import Plan, PlannedSolver
from pdptw_bench.harness.store.records import storable
from pdptw_bench.harness.suites import instances, solvers
from pdptw_bench.harness.suites.command_line import command_for
from pdptw_bench.harness.suites.instances import Target
from pdptw_bench.harness.suites.keys import MOST_TRIALS, Solvers, Suite, each
from pdptw_bench.harness.suites.roster import roster_of
from pdptw_bench.harness.suites.suite_file import find_suite, read_suite
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import Instance, check_objective, rules_of
from pdptw_bench.sets.catalogue import PREFIX
from pdptw_bench.sets.loading import is_set
from pdptw_bench.solving.budget import DEFAULT_TIME_LIMIT, check_limits
from pdptw_bench.solving.finding.registry import version_of
from pdptw_bench.solving.finding.spec import Spec, parse_spec
from pdptw_bench.solving.programs.program import Program, program_in
from pdptw_bench.solving.solver import Solver
from pdptw_bench.solving.trial import check_seed

_Group = tuple[str | list[str] | None, list[instances.Found]]
"""A pair of objectives and the instances that are to be run under them."""

_DEFAULT_SUITE = "quick"
_DEFAULT_SOLVERS = ("ga", "fcga")


@dataclass(frozen=True)
class RunArguments:
    """The arguments of `run`. Each one that is given wins over the suite."""

    targets: Sequence[Target] = ()
    solvers: Sequence[str | Solver] | Mapping[str, str | Solver] = ()  # the keys are labels
    routes: str | Path | None = None
    reading: dict[str, Any] = field(default_factory=dict)  # the keywords of `read`
    objective: str | None = None
    trials: int | None = None
    seed: int | None = None
    time_limit: float | None = None
    evaluations: int | None = None
    reference_time: float | None = None
    cross_check: bool = False
    first: int | None = None
    supports: Sequence[str] = ()  # declared for every solver that is not ours

    def __post_init__(self) -> None:
        if self.objective is not None:
            check_objective(self.objective)
        trials = 1 if self.trials is None else self.trials
        if not isinstance(trials, Integral) or not 1 <= trials <= MOST_TRIALS:
            raise InputError(
                f"expected a whole number from 1 to {MOST_TRIALS}, not {trials}", "trials"
            )
        check_seed(self.seed or 0)
        instances.check_first(self.first)
        check_limits(1 if self.time_limit is None else self.time_limit, self.evaluations)
        if self.reference_time is not None and not self.reference_time > 0:
            raise InputError(
                f"expected seconds above 0, not {self.reference_time}", "reference time"
            )


@contextmanager
def _at(*place: object) -> Iterator[None]:
    """Prefix any InputError from the block with this place in a suite file."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error), ", ".join(map(str, place))) from error


def _override(suite: Suite, request: RunArguments) -> Suite:
    """Return the suite with the request's settings, which then hold for all its solvers."""
    per_solver = ("trials", "time_limit", "evaluations")  # a [[solvers]] table may set these too
    keys = (*per_solver, "seed", "reference_time")
    given = {key: value for key in keys if (value := getattr(request, key)) is not None}
    unset = {key: None for key in per_solver if key in given}
    return replace(suite, **given, solvers=[replace(table, **unset) for table in suite.solvers])


def _name_of(targets: Sequence[Target], found: list[instances.Found]) -> str:
    """Return the name of a run without a suite, after its first file or set, or else instance."""
    named = next((target for target in targets if isinstance(target, str | Path)), None)
    if named is None:
        name = found[0].build().name
    else:
        name = str(named).removeprefix(PREFIX) if is_set(named) else Path(named).stem
    if len(targets) > 1:
        return f"{name}-and-{len(targets) - 1}-more"
    return name


def _suite_instances(suite: Suite, path: Path, request: RunArguments) -> Iterator[_Group]:
    """Yield the objectives and the instances of each `[[instances]]` table of a suite."""
    for k, table in enumerate(suite.instances):
        with _at(path, f"instances[{k}]"):
            objectives = request.objective or table.objectives or suite.objectives
            for objective in each(objectives or []):
                check_objective(objective)
            if not (found := instances.from_table(table, path.parent)):
                raise InputError("an empty list leaves no instance")
        yield objectives, [one._replace(most_trials=table.most_trials) for one in found]


class Selection(NamedTuple):
    """The name of a run, and its instances under each of their objectives."""

    name: str
    found: list[instances.Found]
    total: int  # how many there were before `first` cut the list


def select(request: RunArguments, suite: Suite, path: Path | None) -> Selection:
    """Return the instances of the suite at `path`, or else those of the request's targets."""
    if path:
        name = suite.name
        groups = list(_suite_instances(suite, path, request))
    else:
        routes = None if request.routes is None else str(request.routes)
        if not (found := instances.from_targets(request.targets, routes, request.reading)):
            raise InputError("the list is empty", "instances")
        name = _name_of(request.targets, found)
        groups = [(request.objective, found)]
    listed = [instances.under(objectives, [one]) for objectives, found in groups for one in found]
    kept = list(chain.from_iterable(listed[: request.first]))
    return Selection(storable(name), kept, sum(map(len, listed)))


def suite_of(request: RunArguments) -> tuple[Suite, Path | None]:
    """Return the suite, overridden by the request's settings, and the path of its file.

    Targets that are not a suite get the default settings, and the path None.
    """
    path = next(filter(None, map(find_suite, request.targets or [_DEFAULT_SUITE])), None)
    if path and len(request.targets) > 1:
        raise InputError("give one suite, or any number of instance files, but not both")
    for key, value in ({"routes": request.routes} | request.reading).items():
        if path and value is not None:
            raise InputError("this goes with instance files; a suite says how to read its own", key)
    return _override(read_suite(path) if path else Suite(), request), path


def reference_solver(seconds: float) -> PlannedSolver:
    """Return `dp` as the solver that finds references, with so many seconds for each instance."""
    return solvers.entrant(parse_spec("dp"), "dp (reference)", seconds, role="reference")


def _cross_checks(seconds: float) -> tuple[PlannedSolver, ...]:
    """Return the solvers that check proofs: the checker, then `cpsat` if OR-Tools is installed."""
    referees = [(REFEREE, (1 + PATIENCE) * seconds)]
    if version_of("ortools"):
        referees.append((parse_spec("cpsat"), seconds))
    return tuple(
        solvers.entrant(spec, f"{spec.name} (cross-check)", limit, role="cross-check")
        for spec, limit in referees
    )


def _spec_of(table: Solvers, folder: Path) -> Spec:
    """Return the solver or the program that a `[[solvers]]` table names."""
    if table.solver is not None and table.program is None:
        return parse_spec(table.solver, folder).supporting(table.supports)
    if table.program is not None and table.solver is None:
        return parse_spec(program_in(folder, table.program)).supporting(table.supports)
    raise InputError("give either solver or program")


def _given(request: RunArguments) -> list[tuple[str | None, Spec]]:
    """List (label, solver) for each solver of the request. The label is None if none was given."""
    if isinstance(request.solvers, Mapping):
        return [(str(label), parse_spec(given)) for label, given in request.solvers.items()]
    return [(None, parse_spec(given)) for given in request.solvers]


def _solvers(suite: Suite, path: Path | None, request: RunArguments) -> Iterator[PlannedSolver]:
    """Yield the solvers of a plan: those of the request, or else the suite's, or else the default.

    If the suite has `add_to`, the request's solvers are added to the suite's. One that sets only
    that option adds its value to each table that lists values of it, and so runs as the others
    there do.
    """
    given = _given(request)
    joined: set[int] = set()  # the positions in `given` of the solvers that have joined a table
    if path and suite.solvers and (suite.add_to or not given):
        for k, table in enumerate(suite.solvers):
            with _at(path, f"solvers[{k}]"):
                base = _spec_of(table, path.parent)
                if (key := suite.add_to) is not None and key in table.options:
                    new = {
                        index: spec.options[key]
                        for index, (_, spec) in enumerate(given)
                        if list(spec.options) == [key]
                    }
                    values = [*each(table.options[key]), *new.values()]
                    table = replace(table, options=table.options | {key: values})
                    joined |= new.keys()
                yield from solvers.from_table(
                    table, base.supporting(request.supports), suite, path.parent
                )
    elif not given:
        given = [(None, parse_spec(name)) for name in _DEFAULT_SOLVERS]
    for index, (label, spec) in enumerate(given):
        declared = spec.supporting(request.supports)
        if index in joined:
            continue
        for solver in solvers.from_table(Solvers(), declared, suite):
            yield solver if label is None else solvers.called(label, solver)


def _check(spec: Spec, instance: Instance) -> None:
    """Refuse an instance that a program's input formats cannot express.

    A program is not started on a rule that it does not declare, so it needs no file then.
    """
    if isinstance(spec.function, Program) and set(rules_of(instance)) <= set(spec.supports):
        spec.function.check(instance)


def make_plan(request: RunArguments) -> Plan:
    """Return the plan for the arguments of `run`. Raises InputError for any bad input."""
    suite, path = suite_of(request)
    entrants = solvers.distinct(_solvers(suite, path, request))
    selection = select(request, suite, path)
    roster = roster_of(selection.found, [partial(_check, solver.spec) for solver in entrants])
    seconds = suite.reference_time or DEFAULT_TIME_LIMIT
    reference = reference_solver(seconds)
    is_entrant = any(s.is_same_as(reference) and s.facts.time_limit >= seconds for s in entrants)
    return Plan(
        name=selection.name,
        description=suite.description,
        seed=int(suite.seed),
        report=suite.report and bool(suite.add_to or not request.solvers),
        instances=roster.instances,
        solvers=entrants,
        reference=reference,
        to_prove=[] if is_entrant else roster.to_prove(improve=suite.reference_time is not None),
        cross_checks=_cross_checks(seconds) if request.cross_check else (),
        command=storable(command_for(request)),
        suite_file=path.read_bytes() if path and path.is_file() else b"",
    )
