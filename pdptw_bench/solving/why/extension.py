"""Find the least amount which, added to every deadline, admits a route.

That is the least maximum lateness of any route. It is found by galloping search and bisection.
"""

from collections.abc import Iterable
from typing import NamedTuple

from pdptw_bench.problem.instance import Instance, exact_of, ticks_of
from pdptw_bench.problem.judge import judge
from pdptw_bench.solving.why.variants import Prover, extended


class Extension(NamedTuple):
    """An amount to add to every deadline, and whether it is proved to be the least."""

    ticks: int | None  # None if no extension is known to admit a route
    proved: bool  # that no smaller one admits a route or, if `ticks` is None, that none does


def _lateness(instance: Instance, route: Iterable[str | int]) -> int | None:
    """Return a route's maximum lateness in ticks, or None if it breaks any other rule."""
    broken = judge(instance, route, "node").violations
    if any(violation.rule != "window" for violation in broken):
        return None
    worst = max((violation.amount or 0 for violation in broken), default=0)
    return round(worst * exact_of(instance).time_scale)


def least_extension(instance: Instance, prover: Prover) -> Extension:
    """Find the least extension of the deadlines for an instance that is known to have no route.

    If the prover's time runs out, return the least that is known to admit a route.
    """
    ticks = ticks_of(instance)
    enough = _lateness(instance, range(1, len(instance.names)))
    if enough is None:
        # A deadline may lie before the departure, so the horizon alone might not lift it.
        unlimited = ticks.horizon + exact_of(instance).nodes[0].earliest
        schedule, proved = prover.solve(extended(instance, unlimited))
        if schedule is None:
            return Extension(None, proved)
        enough = _lateness(instance, schedule.route) or unlimited

    # Small extensions keep the windows narrow and the questions easy, so work up from below.
    failed = 0  # the largest extension with which no route was found
    refuted = 0  # the largest extension that is proved to admit none
    step = max(1, min(enough, ticks.horizon // len(instance.names)) // 8)
    just_found = False
    while failed + 1 < enough and prover.remaining() > 0.01:
        # A route that was just found may be the least late of all, so try one tick less, once.
        trial = enough - 1 if just_found else min(failed + step, (failed + enough) // 2)
        schedule, proved = prover.solve(extended(instance, trial))
        just_found = schedule is not None and not just_found
        if schedule is not None:
            enough = min(trial, _lateness(instance, schedule.route) or trial)
        else:
            failed = trial
            step *= 2
            if proved:
                refuted = trial
    return Extension(enough, refuted + 1 == enough)
