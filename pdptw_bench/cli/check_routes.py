"""Do the work of `check`: judge routes, find their gaps, and show them."""

import math
from functools import partial
from pathlib import Path

from pdptw_bench.cli.messages import FALSE_CLAIM, NEGATIVE, complain
from pdptw_bench.cli.outputs import save
from pdptw_bench.cli.waiting import Solves
from pdptw_bench.formats.files import write_whole
from pdptw_bench.formats.routes.for_check import ToJudge
from pdptw_bench.harness.stated_costs import stated_facts
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.judge import judge
from pdptw_bench.problem.schedule import Violation
from pdptw_bench.report.route.timetable_files import json_text
from pdptw_bench.report.route.verdict import (
    CheckedRoute,
    Yardstick,
    fleet_record,
    print_fleet_faults,
    print_verdict,
)
from pdptw_bench.sets.shipped import Known, reference
from pdptw_bench.solving.claims import refutation
from pdptw_bench.solving.finding.spec import parse_spec
from pdptw_bench.solving.result import FalseClaimError, Result, Status
from pdptw_bench.solving.trial import run_trial


def _refute(
    instance: Instance, cost: float, claimant: str, infeasible: bool, bound: float | None
) -> None:
    """Raise FalseClaimError if a route of this cost refutes what somebody has claimed."""
    if refuted := refutation(instance, cost, math.inf if infeasible else bound):
        raise FalseClaimError(f"FALSE CLAIM by {claimant} on {instance.name}: {refuted}")


def _yardstick(
    instance: Instance, cost: float, time_limit: float, retry: bool, solves: Solves
) -> Yardstick:
    """Return the best cost and bound that are known, to measure a route of this cost against.

    They come from the shipped reference, or from `dp` if none ships. If the shipped reference is
    open, `dp` tries to improve it only with `retry`. Raise FalseClaimError if the route refutes
    either of them.
    """
    known = reference(instance)
    if known:
        infeasible = known.proved and known.cost is None
        _refute(instance, cost, "the shipped reference", infeasible, known.bound)
        if known.proved or not retry:
            return Yardstick(known.cost, known.bound, True, known.verified, known.route)
    trial = partial(run_trial, time_limit=time_limit, evaluations=None, seed=0)
    try:
        result = solves.do(instance, lambda: trial(instance, parse_spec("dp")))
    except FalseClaimError as error:
        raise FalseClaimError(f"FALSE CLAIM by dp on {instance.name}: {error}") from error
    _refute(instance, cost, "dp", result.status is Status.INFEASIBLE, result.bound)
    found: list[Known | Result] = [result, known] if known else [result]
    best = min(found, key=lambda one: math.inf if one.cost is None else one.cost)
    bounds = [one.bound for one in found if one.bound is not None]
    return Yardstick(best.cost, max(bounds, default=None), shipped=False, route=best.route)


def _draw(verdict: CheckedRoute, path: Path) -> int:
    """Save a picture of the route against the best that is known, and return an exit code."""
    from pdptw_bench.report.route.picture import picture

    instance, schedule, yardstick, _ = verdict
    best = judge(instance, yardstick.route) if yardstick and yardstick.route else None
    content = picture(instance, schedule, path.suffix[1:].lower(), best)
    return save(path, partial(write_whole, content=content))


def check_all(
    routes: ToJudge,
    fleet_faults: list[Violation],
    file: Path,
    objective: str | None,
    time_limit: float,
    retry: bool,
    json: bool,
    pictures: list[Path],
) -> int:
    """Judge and show each route, and return the exit code.

    `time_limit` is for each solve by `dp`, and 0 skips the gaps. `retry` has `dp` run even where an
    open reference ships. `pictures` is empty, or has a path for each route.
    """
    code = NEGATIVE if fleet_faults else 0
    solves = Solves(parse_spec("dp"), time_limit)
    for k, (given, route, stated_cost) in enumerate(routes):
        instance = given.with_objective(objective)
        schedule = judge(instance, route)
        yardstick = None
        if schedule.cost is None:
            code = max(code, NEGATIVE)
        elif time_limit != 0:
            try:
                yardstick = _yardstick(instance, schedule.cost, time_limit, retry, solves)
            except FalseClaimError as error:
                complain(error)
                code = FALSE_CLAIM
        # A file states its cost under its own objective, whichever one is asked for here.
        own_cost = getattr(schedule, given.objective) if schedule.feasible else None
        stated = stated_facts(given, stated_cost, own_cost)
        if stated.get("cost_agrees") is False and given.objective != instance.objective:
            stated = stated_facts(instance, stated_cost, schedule.cost)
        verdict = CheckedRoute(instance, schedule, yardstick, stated)
        if pictures:  # first, so that a closed pipe does not cost the file
            code = max(code, _draw(verdict, pictures[k]))
        if json:
            print(json_text(verdict.record()), flush=True)
        else:
            print_verdict(verdict, first=k == 0)
    if fleet_faults and json:
        print(json_text(fleet_record(file.stem, fleet_faults)))
    elif fleet_faults:
        print_fleet_faults(file.stem, fleet_faults)
    return code
