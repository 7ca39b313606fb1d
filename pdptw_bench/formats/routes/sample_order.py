"""Warn if a flat list of routes seems to be read in the wrong order: by instance, or by sample."""

import math
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import fmean

from pdptw_bench.formats.routes.diagnosis import Diagnosis
from pdptw_bench.formats.routes.resolving import resolve
from pdptw_bench.formats.routes.route import Route
from pdptw_bench.formats.routes.samples import Layout, Samples, grouped
from pdptw_bench.formats.routes.stops import Stops
from pdptw_bench.problem.errors import InputError, warn
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.judge import schedule_of

# How many instances, and how many samples of each, are judged in both orders. More take longer, and
# fewer leave the comparison to chance.
_TRIED = 12
# The other order is far better if its share of feasible routes is higher by at least _MORE_ROUTES,
# or if it has no fewer of them and their mean cost is below _CHEAPER times the given order's.
# Looser thresholds give false warnings, and stricter ones miss files in the wrong order.
_MORE_ROUTES = 0.25
_CHEAPER = 0.9


def _costs(groups: list[Samples], instances: list[Instance], layout: Layout) -> list[float]:
    """Return the costs of the first few samples of each instance, infinite where infeasible."""
    costs = []
    for instance, samples in zip(instances, groups, strict=False):
        stops = Stops(instance)
        for route in samples[:_TRIED]:
            cost = None
            with suppress(InputError), warnings.catch_warnings(action="ignore"):
                if served := resolve(route, stops, Diagnosis(), successors=layout.successors):
                    cost = schedule_of(instance, served, timetable=False).cost
            costs.append(math.inf if cost is None else cost)
    return costs


def _describe_improvement(given: list[float], other: list[float]) -> str | None:
    """Describe how the other order's costs are far better, or return None if they are not."""
    feasible = [cost for cost in given if cost < math.inf]
    others = [cost for cost in other if cost < math.inf]
    if len(others) - len(feasible) >= _MORE_ROUTES * len(given):
        return f"{len(others)} of the first {len(other)} are feasible, against {len(feasible)}"
    if 0 < len(feasible) <= len(others) and fmean(others) < _CHEAPER * fmean(feasible):
        return f"the first {len(other)} cost {1 - fmean(others) / fmean(feasible):.0%} less"
    return None


def warn_of_the_other_order(
    routes: list[Route],
    groups: list[Samples],
    instances: Sequence[Instance],
    layout: Layout,
    where: str,
) -> None:
    """Warn if the routes fit their instances far better with the opposite `sample_major`."""
    if len(groups) < 2 or len(groups[0]) < 2:
        return
    flipped = replace(layout, sample_major=not layout.sample_major)
    try:
        regrouped = grouped(routes, flipped, where)
    except InputError:
        return
    if len(regrouped) != len(groups):
        return
    first = list(instances[:_TRIED])
    given = _costs(groups, first, layout)
    other = _costs(regrouped, first, layout)
    if gain := _describe_improvement(given, other):
        flag = "--sample-major (in Python, sample_major=True)"
        remedy = f"add {flag}" if flipped.sample_major else f"leave out {flag}"
        warn(f"these routes fit far better in the other order, where {gain}; {remedy}", where)
