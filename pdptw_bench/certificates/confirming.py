"""Say exactly how much of a shipped reference a verdict confirms."""

import math
from dataclasses import replace
from typing import NamedTuple

from pdptw_bench.certificates.checking import Verdict, verdict_on
from pdptw_bench.certificates.shipped import claimed_in
from pdptw_bench.problem.clock import decimal
from pdptw_bench.problem.instance import Instance
from pdptw_bench.sets.tables import NOT_SHIPPED, Entry
from pdptw_bench.solving.claims import beats, tolerance


class Confirmed(NamedTuple):
    """A verdict, and which parts of the shipped reference it confirms."""

    verdict: Verdict
    route: bool  # the checker has driven the shipped route, and found its stated cost
    bound: bool  # the checker has verified the shipped bound, or a higher one
    remark: str


def _refuted(verdict: Verdict, entry: Entry, cause: str) -> Confirmed:
    """Turn a verdict into the finding that the shipped reference is wrong."""
    cost, bound = entry.interval
    reason = f"the shipped reference [{bound}, {cost}] is contradicted: {cause}"
    refuted = replace(verdict, status="refuted", bound=None, optimal=False, reason=reason)
    return Confirmed(refuted, False, False, "")


def _fault_of_route(instance: Instance, entry: Entry) -> str | None:
    """Have the checker drive the shipped route. Returns what is wrong with it, if anything is."""
    try:
        only_the_route = claimed_in(entry, instance) | {"bound": 0}
    except (ValueError, IndexError):
        return "its route names a stop that the instance does not have"
    driven = verdict_on(only_the_route, math.inf)
    if driven.status == "refuted":
        return driven.reason
    if driven.cost != entry.interval[0]:
        return f"its route costs {driven.cost}"
    return None


def _verified_bound(verdict: Verdict) -> float:
    """Return the bound that a verdict shows: infinite if no route exists, 0 if it shows none."""
    if verdict.status != "verified":
        return 0
    return math.inf if verdict.bound is None else verdict.bound


def _all_confirmed(entry: Entry) -> str:
    """Say that the checker has confirmed the whole of a reference."""
    if not entry.route:
        return "The shipped reference, which has no route, is confirmed"
    route = f"its route is feasible and costs {decimal(entry.cost)}"
    if entry.proved:
        return f"The shipped optimum is confirmed: {route}, and none costs less"
    return f"The shipped interval is confirmed: {route}, and none is below {decimal(entry.bound)}"


def _why_not(entry: Entry, by_dp: bool) -> str:
    """Say why the shipped bound is not confirmed, and what would confirm it."""
    if by_dp:
        shipped = f"the shipped solve had {entry.seconds:g} s"
        return f"The time ran out; give a longer --time-limit ({shipped})"
    if entry.has_hints:
        return "Give a longer --time-limit"
    cause = (
        "It needs hints that do not ship" if entry.hints == NOT_SHIPPED else "No hints ship for it"
    )
    return f"{cause}; leave out --no-solver to have dp make them"


def against_reference(instance: Instance, verdict: Verdict, entry: Entry, by_dp: bool) -> Confirmed:
    """Compare a verdict with a row of a table, and say how much of the row it confirms.

    `by_dp` says whether `dp` made the certificate.
    """
    if fault := _fault_of_route(instance, entry):
        return _refuted(verdict, entry, fault)
    if verdict.status == "refuted":
        return Confirmed(verdict, bool(entry.route), False, "")
    shown = _verified_bound(verdict)
    for cost, bound in (
        (verdict.cost, entry.bound),
        (entry.cost, entry.bound),
        (entry.cost, shown),
    ):
        if beats(cost, bound, tolerance(instance)):
            return _refuted(verdict, entry, f"a route costs {cost}, against a bound of {bound}")
    if shown >= entry.bound:
        return Confirmed(verdict, bool(entry.route), True, _all_confirmed(entry))

    remark = (
        f"The shipped bound of {decimal(entry.bound)} is not confirmed. {_why_not(entry, by_dp)}"
    )
    if entry.route:
        remark = f"The shipped route is feasible and costs {decimal(entry.cost)}. {remark}"
    if entry.proved:  # a proof ships, so a mere bound is not what was asked for
        verdict = replace(verdict, status="undecided", bound=None, optimal=False)
    return Confirmed(verdict, bool(entry.route), False, remark)
