"""From a certificate to a verdict: drive its route, and then look for a cheaper one."""

from typing import Any, NamedTuple

from .driving import OBJECTIVES, BrokenRule, drive
from .inputs import Malformed, Timer, whole
from .problem import HUGE, Problem, digest_of, read_problem
from .questions import Search, cheaper_route

FORMATS = ("pdptw-bench-certificate/1", "pdptw-bench-certificate/2")
SECONDS = 300  # the default time limit


class Claim(NamedTuple):
    """What a certificate says."""

    problem: Problem
    objective: str
    route: list[int] | None  # it is feasible
    bound: int | None  # no route costs less; None says that there is no route at all
    hints: Any

    def in_units(self, ticks: int) -> float:
        """Turn ticks into the user's units, for printing."""
        scale = self.problem.scale
        return ticks / scale if ticks % scale else ticks // scale

    def in_words(self) -> str:
        """Say what the bound claims."""
        if self.bound is None:
            return "no route exists"
        return f"no route has a {self.objective} below {self.in_units(self.bound)}"

    def subject(self) -> str:
        """Say which problem the claim is about."""
        stops = len(self.problem.travel) - 1
        return f"{stops} stops, {self.objective}, SHA-256 {digest_of(self.problem)}"


class Finding(NamedTuple):
    """What the checker has shown of a claim. Costs are in the user's units."""

    status: str  # "verified", "refuted" or "undecided"
    cost: float | None  # of the certificate's route, if that is feasible
    bound: float | None  # only if it is verified
    optimal: bool
    reason: str
    problem: str


def read_claim(certificate: Any) -> Claim:
    """Read a certificate. Raises Malformed unless all but the hints is as the format says."""
    if type(certificate) is not dict or certificate.get("format") not in FORMATS:
        expected = " or ".join(f'"{name}"' for name in FORMATS)
        raise Malformed(f'expected "format": {expected}; it is no certificate, or a newer one')
    problem = read_problem(certificate.get("problem"))
    if certificate.get("objective") not in OBJECTIVES:
        raise Malformed("objective: expected travel, makespan or duration")
    route = certificate.get("route", "missing")
    if route is not None and (type(route) is not list or set(map(type, route)) - {int}):
        raise Malformed("route: expected a list of nodes, or null")
    bound = certificate.get("bound", "missing")
    if bound is not None:
        bound = whole(bound, -HUGE, HUGE, "bound")
    return Claim(problem, certificate["objective"], route, bound, certificate.get("hints"))


def _without_bound(claim: Claim, status: str, cost: int | None, reason: str) -> Finding:
    """Make the finding on a claim that has not been verified."""
    in_units = None if cost is None else claim.in_units(cost)
    return Finding(status, in_units, None, False, reason, claim.subject())


def _verified(claim: Claim, cost: int | None) -> Finding:
    """Make the finding on a claim that holds. Only a route that meets the bound is optimal."""
    in_units = None if cost is None else claim.in_units(cost)
    bound = None if claim.bound is None else claim.in_units(claim.bound)
    optimal = cost is not None and cost == claim.bound
    reason = claim.in_words()
    if optimal:
        reason = f"the route is optimal: it is feasible, and {reason}"
    elif cost is not None:
        reason += f", and a feasible one has {in_units}; it is not shown to be optimal"
    return Finding("verified", in_units, bound, optimal, reason, claim.subject())


def judge_claim(claim: Claim, timer: Timer, search: Search) -> Finding:
    """Verify a claim, or refute it with a route, unless the time or the memory runs out."""
    problem = claim.problem
    cost = None
    if claim.route is not None:
        try:
            cost = drive(problem, claim.route, claim.objective)
        except BrokenRule as rule:
            return _without_bound(claim, "refuted", None, f"the route is not feasible: {rule}")

    # The claim is false exactly if some route costs at most this. None costs above the horizon.
    most = problem.horizon if claim.bound is None else min(claim.bound - 1, problem.horizon)
    says = f"it claims that {claim.in_words()}"
    if cost is not None and cost <= most:
        reason = f"{says}, but its own has {claim.in_units(cost)}"
        return _without_bound(claim, "refuted", cost, reason)
    try:
        other = cheaper_route(problem, claim.objective, most, claim.hints, timer, search)
    except (TimeoutError, MemoryError, ArithmeticError) as limit:
        return _without_bound(claim, "undecided", cost, f"{says}; {str(limit) or 'memory ran out'}")
    if other is not None:
        less = claim.in_units(drive(problem, other, claim.objective))
        reason = f"{says}, but this one has {less}: {' '.join(map(str, other))}"
        return _without_bound(claim, "refuted", cost, reason)
    return _verified(claim, cost)


def check(certificate: Any, timer: Timer, search: Search) -> Finding:
    """Read a certificate and judge it. `search` is that of questions.py, or that of hinted.py."""
    return judge_claim(read_claim(certificate), timer, search)
