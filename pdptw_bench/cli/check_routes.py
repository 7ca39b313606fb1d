"""The work of `check`."""

from functools import partial
from pathlib import Path

from pdptw_bench.cli.messages import FALSE_CLAIM, NEGATIVE, complain
from pdptw_bench.cli.waiting import Solves
from pdptw_bench.formats.routes.claims import Claim
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.schedule import Violation, judge
from pdptw_bench.report.route.timetable_files import json_text
from pdptw_bench.report.route.verdict import (
    Verdict,
    fleet_record,
    print_fleet_faults,
    print_verdict,
)
from pdptw_bench.solving.finding.spec import parse_spec
from pdptw_bench.solving.result import FalseClaimError, Result, Status
from pdptw_bench.solving.trial import beats, run_trial


def _reference(instance: Instance, cost: float, time_limit: float, solves: Solves) -> Result:
    trial = partial(run_trial, time_limit=time_limit, evaluations=None, seed=0)
    result = solves.do(instance, lambda: trial(instance, parse_spec("dp")))
    if result.status is Status.INFEASIBLE:
        raise FalseClaimError(f"called infeasible, yet a route of cost {cost} exists")
    if result.bound is not None and beats(instance, cost, result.bound):
        raise FalseClaimError(f"a route of cost {cost} beats the proven bound {result.bound}")
    return result


def check_all(
    claims: list[Claim], fleet_faults: list[Violation], file: Path, time_limit: float, json: bool
) -> int:
    """Judge and show each route. Returns the exit code."""
    code = NEGATIVE if fleet_faults else 0
    solves = Solves(parse_spec("dp"), time_limit)
    for k, (instance, route) in enumerate(claims):
        schedule, reference = judge(instance, route), None
        if schedule.cost is None:
            code = max(code, NEGATIVE)
        elif time_limit:
            try:
                reference = _reference(instance, schedule.cost, time_limit, solves)
            except FalseClaimError as error:
                complain(f"FALSE CLAIM by dp on {instance.name}: {error}")
                code = FALSE_CLAIM
        verdict = Verdict(instance, schedule, reference)
        if json:
            print(json_text(verdict.record()), flush=True)
        else:
            print_verdict(verdict, first=k == 0)
    if fleet_faults and json:
        print(json_text(fleet_record(file.stem, fleet_faults)))
    elif fleet_faults:
        print_fleet_faults(file.stem, fleet_faults)
    return code
