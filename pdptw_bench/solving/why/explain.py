"""Put the proved causes into words: the simple ones first, otherwise a minimal conflict."""

from collections.abc import Iterable
from itertools import chain, islice

from pdptw_bench.problem.instance import Instance, exact_of, is_closed, ticks_of
from pdptw_bench.processes import clocks
from pdptw_bench.solving.finding.spec import Spec, parse_spec
from pdptw_bench.solving.result import FalseClaimError
from pdptw_bench.solving.trial import prepare
from pdptw_bench.solving.why.conflict import find_conflict
from pdptw_bench.solving.why.extension import least_extension
from pdptw_bench.solving.why.simple import circles, out_of_reach, overloads, too_far
from pdptw_bench.solving.why.variants import (
    Job,
    Prover,
    ShortestPaths,
    depot_never_closing,
    extended,
)
from pdptw_bench.solving.why.words import Words

_PROVER = "dp"

# These keep a reason short enough to read. Larger values say more, at greater length.
_MOST_CAUSES = 3  # simple causes
_MOST_NAMED = 40  # requests, and visits, of a conflict that may not be minimal
_MOST_PRECEDENCES = 10  # pairs of `before` within a conflict

# Up to this many nodes, further causes are quick to find, and get all the time that is left even
# if the depot's closing is already a cause. If it is larger, users wait long after there is an
# answer; if smaller, small instances may lose a conflict.
_FEW_STOPS = 20

# The seconds that the search for the least extension aims for, within 25% to 90% of the time that
# is left. With fewer it is proved least less often; with more, a hard one delays the reason.
_EXTENSION_SECONDS = 5


def _first_few(causes: Iterable[str]) -> list[str]:
    """Return up to `_MOST_CAUSES` causes, and then a remark if there are more."""
    found = list(islice(causes, _MOST_CAUSES + 1))
    return found if len(found) <= _MOST_CAUSES else [*found[:-1], "there are more like these"]


def _depot_closing(instance: Instance, prover: Prover) -> list[str]:
    """Return the cause that the route must end too early, if a route exists without that limit."""
    depot = exact_of(instance).nodes[0]
    words = Words(instance)
    if not is_closed(instance) or depot.latest is None:
        return []
    schedule, optimal = prover.solve(depot_never_closing(instance), optimum=True)
    if schedule is None:
        return []
    back = words.time(depot.earliest + round(schedule.makespan * exact_of(instance).time_scale))
    found = "" if optimal else " found in time"
    arrival = "return" if instance.return_to_depot else "arrival at the end"
    return [f"{words.closing(depot.latest)}, but the earliest {arrival}{found} is at {back}"]


def _conflict(instance: Instance, jobs: list[Job], minimal: bool) -> str:
    """Put a conflict into words."""
    words = Words(instance)
    cause = f"{words.jobs(jobs, None if minimal else _MOST_NAMED)} cannot be served"
    if len(jobs) == 1:
        direct = too_far(instance, jobs[0], ticks_of(instance).travel.item)
        if direct:
            cause += f": by the direct roads {direct}, and no detour helps"
        return cause
    cause += " together"
    if precedences := words.precedences(jobs, _MOST_PRECEDENCES):
        cause += f" with {precedences}"
    if minimal:
        return f"{cause}, and no smaller part of this set clashes (other sets may)"
    return f"{cause} (the search reached its limit, so this set may not be minimal)"


def _direct_roads(instance: Instance) -> list[str]:
    """Return a remark if roads are missing: users expect a way through a third place to count."""
    ticks = ticks_of(instance)
    if (ticks.travel > ticks.horizon).any():
        return ["the vehicle drives only direct roads, and some are missing"]
    return []


def _extension(instance: Instance, prover: Prover) -> list[str]:
    """Return a clause on how much later the deadlines must be, if that is found in time."""
    share = min(0.9, max(0.25, _EXTENSION_SECONDS / max(prover.remaining(), 0.001)))
    ticks, proved = least_extension(instance, prover.share(share))
    if ticks is None:
        return ["no extension of the deadlines would admit a route"] if proved else []
    doubt = "and no less would" if proved else "though less may do (time ran out)"
    amount = Words(instance).duration(ticks)
    return [f"extending every deadline by {amount} would admit a route, {doubt}"]


def explain(instance: Instance, claimant: Spec, seconds: float) -> str | None:
    """Say why an instance has no route, within `seconds`.

    `claimant` is the solver that called it infeasible. Return None if that claim cannot be
    confirmed in time, and raise FalseClaimError if `dp` finds a route.
    """
    if causes := _first_few(chain(circles(instance), overloads(instance))):
        return _sentences(causes)
    spec = parse_spec(_PROVER)
    prepare(spec)
    prover = Prover(spec, clocks.wall() + seconds)
    paths = ShortestPaths(instance)
    causes = _first_few(out_of_reach(instance, paths, lambda: prover.remaining() <= 0))
    if not causes:
        if claimant.function is not spec.function:
            schedule, proved = prover.solve(extended(instance, 0))
            if schedule is not None:
                raise FalseClaimError(f"called infeasible, yet {_PROVER} finds a route")
            if not proved:
                return None
        started = clocks.wall()
        causes = _depot_closing(instance, prover.share(0.5))
        if causes and len(instance.names) > _FEW_STOPS:
            # The user has an answer, and on a day that is just too long the rest is slow to find.
            more = min(prover.remaining(), (clocks.wall() - started + 1) / 2)
            prover = Prover(spec, clocks.wall() + more)
        jobs, minimal = find_conflict(instance, paths, prover.share(0.6))
        if minimal or not causes:
            causes.append(_conflict(instance, jobs, minimal))
    else:
        causes = _depot_closing(instance, prover.share(0.5)) or causes
    return _sentences([*causes, *_direct_roads(instance), *_extension(instance, prover)])


def _sentences(clauses: list[str]) -> str:
    """Join clauses into a text, with a capital and a full stop for each."""
    return " ".join(f"{clause[0].upper()}{clause[1:]}." for clause in clauses)
