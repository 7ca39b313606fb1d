"""Judge routes that were made elsewhere, as the trials of a solver that we did not run."""

import hashlib
import math
import re
import sys
import warnings
from collections import Counter
from itertools import chain, pairwise
from numbers import Real
from pathlib import Path

import msgspec

from pdptw_bench.formats.routes.for_score import routes_to_score
from pdptw_bench.formats.routes.samples import Layout
from pdptw_bench.harness.identity import digest
from pdptw_bench.harness.plan import Plan, Scored
from pdptw_bench.harness.running.progress import Progress
from pdptw_bench.harness.stated_costs import stated_facts
from pdptw_bench.harness.store.records import Outcome, SolverFacts, storable
from pdptw_bench.harness.suites.instances import built
from pdptw_bench.harness.suites.planning import RunArguments, reference_solver, select, suite_of
from pdptw_bench.harness.suites.roster import Roster
from pdptw_bench.problem.errors import InputError, InputWarning, counted, quoted
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.judge import schedule_of

# The default seconds for `dp` on each instance that needs a reference. With fewer, more references
# stay unproved. With more, the user waits longer for the gaps.
REFERENCE_TIME = 10.0


def _json(value: object) -> str:
    """Encode a value as JSON text."""
    return msgspec.json.encode(value).decode()


def _outcome(
    instance: Instance, stops: list[str] | None, cost: str | None, seconds: float | None
) -> Outcome:
    """Judge one route, and return it as a trial's outcome. `cost` is what its file states."""
    if stops is None:
        return Outcome("unknown", cpu_seconds=seconds, reason="no route was given")
    schedule = schedule_of(instance, stops, timetable=False)
    stats = stated_facts(instance, cost, schedule.cost)
    if schedule.cost is None:
        stats["broken"] = Counter(violation.rule for violation in schedule.violations)
        reason = storable(str(schedule.violations[0]))
        return Outcome("unknown", cpu_seconds=seconds, reason=reason, stats=_json(stats))
    route = _json(schedule.route)
    return Outcome("feasible", schedule.cost, cpu_seconds=seconds, stats=_json(stats), route=route)


def _label(name: str | None, routes: object) -> str:
    """Return the label of the routes: `name`, or else their file's name, or else "routes"."""
    if name is None:
        return (
            storable(Path(routes).absolute().stem) if isinstance(routes, str | Path) else "routes"
        )
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"expected a label, not {quoted(name)}", "name")
    return storable(name)


def _scored(label: str, outcomes: list[list[Outcome]]) -> Scored:
    """Present judged routes as the trials of a solver, whose version is a hash of the outcomes."""
    # An instance's only route is hashed without a list around it, to match the keys in stored runs.
    listed = [found[0] if len(found) == 1 else found for found in outcomes]
    content = hashlib.sha256(msgspec.msgpack.encode(listed)).hexdigest()
    facts = SolverFacts(
        label=label,
        name=label,
        settings={},
        version=f"routes {content[:12]}",
        time_limit=0,
        evaluations=None,
        seed=0,
        trials=max(map(len, outcomes)),
        deterministic=False,
        built_in=False,
        scored=True,
    )
    return Scored(digest("scored", label, content), facts, outcomes)


def _warn_of_order(names: list[str]) -> None:
    """Warn if numbered instances are out of numerical order.

    A shell sorts 10 before 2, and routes without names are matched to the instances in order.
    """
    numbered = [re.fullmatch(r"(.*?)(\d{1,9})", name) for name in names]
    for first, second in pairwise(numbered):
        if first and second and first[1] == second[1] and int(first[2]) > int(second[2]):
            message = f"{first[0]} comes before {second[0]}; are the routes in that order too?"
            warnings.warn(message, InputWarning, stacklevel=4)
            return


def scoring_plan(
    request: RunArguments,
    routes: object,
    *,
    name: str | None,
    seconds: float | None,
    reference_time: float | None,
    layout: Layout,
) -> Plan:
    """Judge the routes, and return the plan that stores them and finds their references.

    All bad input is found here, before anything is stored.
    """
    for where, value in (("seconds", seconds), ("reference time", reference_time)):
        if value is not None and not (isinstance(value, Real) and 0 <= float(value) < math.inf):
            raise InputError(f"expected seconds from 0 up, not {quoted(value)}", where)
    label = _label(name, routes)
    seconds = None if seconds is None else float(seconds)
    title, found, total = select(request, *suite_of(request))
    roster = Roster(repeats=True)
    outcomes = []
    encoding = request.reading.get("encoding")
    given = routes_to_score(
        routes, built(found), total if request.first else None, encoding, layout
    )
    for one, (instance, samples) in zip(found, given, strict=True):
        roster.add(one, instance)
        outcomes.append([_outcome(instance, stops, cost, seconds) for stops, cost in samples])
    from_files = sum(isinstance(target, str | Path) for target in request.targets) > 1
    if from_files and any(outcome.cost is None for outcome in chain(*outcomes)):
        _warn_of_order([instance.facts.name for instance in roster.instances])
    return Plan(
        name=title,
        description="",
        seed=0,
        report=False,
        instances=roster.instances,
        solvers=[],
        reference=reference_solver(reference_time or REFERENCE_TIME),
        to_prove=[] if reference_time == 0 else roster.to_prove(reference_time is not None),
        scored=_scored(label, outcomes),
    )


class ScoringProgress(Progress):
    """Shows the progress of the references that scored routes still need.

    A wait is announced even if neither a bar nor lines are wanted.
    """

    def __init__(self, plan: Plan, *, bar: bool = True, lines: bool = True) -> None:
        super().__init__(bar=bar, lines=lines)
        self._plan = plan

    def set_aside(self, count: int) -> None:
        """Say how many earlier routes of the same name are no longer shown."""
        self.say(f"Kept apart: {counted(count, 'earlier route')} of the same name.")

    def stage(self, name: str, stored: int, total: int) -> None:
        """Announce the references that are missing, if any, and begin to count them."""
        if stored < total:
            count = total - stored
            verb = "has" if count == 1 else "have"
            print(
                f"{count:,} of {len(self._plan.instances):,} instances {verb} no proved reference "
                f"yet; dp gets up to {self._plan.reference.facts.time_limit:g} s for each. "
                "Ctrl-C shows the gaps known so far.",
                file=sys.stderr,
                flush=True,
            )
            super().stage(name, stored, total)
