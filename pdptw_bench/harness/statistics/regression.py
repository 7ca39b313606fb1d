"""Whether a solver got worse between two runs. docs/runs.md states the tests."""

import math
import warnings
from dataclasses import dataclass, replace
from itertools import count
from statistics import fmean
from typing import Literal

from scipy import stats

from pdptw_bench.harness.measures.primal import Curve
from pdptw_bench.harness.statistics.paired import ALPHA, can_differ, holm, signed_rank
from pdptw_bench.harness.statistics.pairing import Pair, Side, pair_trials
from pdptw_bench.harness.store.stored_run import StoredRun

# A change in a trial's time of less than this is taken for the clock's noise. A lower limit gives
# false alarms on short trials, and a higher one hides real changes in them.
_LEAST_SECONDS = 0.005
# A change in a pair's primal integral up to this is ignored, since it would not show in the table.
# A higher limit would hide changes that do show.
_LEAST_INTEGRAL = 0.005

Measure = Literal["gap", "hit ratio", "trials won", "failed trials", "primal integral", "CPU time"]
Verdict = Literal["same", "better", "worse", "not judged"]


@dataclass(frozen=True)
class Change:
    """The change in one measure of one solver, over the pairs of trials that both have it."""

    solver: str
    measure: Measure
    pairs: int
    old: float | None = None
    new: float | None = None
    p: float | None = None  # None where there is nothing to test
    verdict: Verdict = "same"
    overran: bool = False  # whether any paired trial of either run overran its time limit
    differing: int | None = None  # the pairs that the test rests on
    suspect: bool = False  # it changed for the worse, on too few pairs to judge
    pairs_needed: int | None = None  # if it is suspect: how many pairs must differ to judge it


def _direction(harm: float) -> Verdict:
    """Return the verdict for a change, where a positive `harm` is a change for the worse."""
    if harm > 0:
        return "worse"
    return "better" if harm < 0 else "same"


def _gap(solver: str, pairs: list[Pair], exact: bool) -> Change:
    """Return the change in gap, by Wilcoxon's test. If `exact`, any net change is certain."""
    gaps = [(old.gap, new.gap) for old, new in pairs if old.gap is not None and new.gap is not None]
    if not gaps:
        return Change(solver, "gap", 0, verdict="not judged")
    before, after = map(fmean, zip(*gaps, strict=True))
    change = Change(solver, "gap", len(gaps), before, after)
    harms = [new - old for old, new in gaps if new != old]
    if not harms:
        return change
    if exact:
        return replace(change, p=0, verdict=_direction(sum(harms)))
    test = signed_rank(harms)
    verdict = _direction(test.direction)
    if verdict != _direction(sum(harms)):  # the ranks lean one way and the mean the other
        verdict = "same"
    return replace(change, p=test.p, verdict=verdict, differing=len(harms))


def _share(
    solver: str, measure: Measure, flags: list[tuple[bool, bool]], exact: bool, harmful: bool
) -> Change:
    """Return the change in the percentage of trials with a flag, by McNemar's exact test.

    `flags` has (old, new) for each pair, and `harmful` says whether more flags are worse. If
    `exact`, any net change is certain.
    """
    before, after = (100 * fmean(side) for side in zip(*flags, strict=True))
    change = Change(solver, measure, len(flags), before, after)
    lost = flags.count((True, False))
    gained = flags.count((False, True))
    if lost == gained:
        return change
    p = 0 if exact else stats.binomtest(lost, lost + gained).pvalue
    verdict = _direction(gained - lost if harmful else lost - gained)
    return replace(change, p=p, verdict=verdict, differing=lost + gained)


def _has_collapsed(pairs: list[Pair]) -> bool:
    """Whether the new run has no route, and the old one had too many for that to be chance.

    This is Fisher's exact test: if both runs were alike, any of their trials would be as likely as
    any other to be one of those with a route.
    """
    if any(new.feasible for _, new in pairs):
        return False
    routes = sum(old.feasible for old, _ in pairs)
    return math.comb(len(pairs), routes) / math.comb(2 * len(pairs), routes) <= ALPHA


def _beats(first: Side, second: Side) -> bool:
    """Whether the first trial has the better route. Any route is better than none."""
    if first.gap is not None and second.gap is not None:
        return first.gap < second.gap
    return first.feasible and not second.feasible


def _quality(solver: str, pairs: list[Pair], exact: bool) -> list[Change]:
    """Return the changes in gap and hit ratio, and in trials won if that has the least p-value.

    A solver may lose its route in some trials and get a worse one in the others. Then the gap and
    the hit ratio each see only a part of the evidence, and a sign test sees all of it.
    """
    hits = [(old.feasible, new.feasible) for old, new in pairs]
    gap = _gap(solver, pairs, exact)
    hit_ratio = _share(solver, "hit ratio", hits, exact or _has_collapsed(pairs), harmful=False)
    if not gap.p or not hit_ratio.p:
        return [gap, hit_ratio]
    wins = [(_beats(old, new), _beats(new, old)) for old, new in pairs]
    won = _share(solver, "trials won", wins, exact, harmful=False)
    if won.p is not None and won.p < min(gap.p, hit_ratio.p):
        return [gap, hit_ratio, won]
    return [gap, hit_ratio]


def _on_one_processor(pairs: list[Pair]) -> list[Pair]:
    """Keep the pairs that ran on the same kind of processor, since only their times compare."""
    return [(old, new) for old, new in pairs if old.processor and old.processor == new.processor]


def _beyond_noise(first: Curve, second: Curve, slowdown: float) -> float:
    """Return how much worse the first primal integral is, even if its machine was slower.

    Each of its times becomes time / slowdown - _LEAST_SECONDS. The result is at least 0.
    """
    sooner = [max(0, wall / slowdown - _LEAST_SECONDS) for wall in first.walls]
    return max(0, first._replace(walls=sooner).average() - second.average())


def _primal(solver: str, pairs: list[Pair], slowdown: float) -> Change:
    """Return the change in primal integral, by Wilcoxon's test on what noise cannot explain."""
    curves = [(old.curve, new.curve) for old, new in pairs if old.curve and new.curve]
    if not curves or curves[0][0].time_limit != curves[0][1].time_limit:
        return Change(solver, "primal integral", 0, verdict="not judged")
    before, after = (fmean(map(Curve.average, side)) for side in zip(*curves, strict=True))
    change = Change(solver, "primal integral", len(curves), before, after)
    if slowdown == math.inf:
        return replace(change, verdict="not judged")
    harms = [
        _beyond_noise(new, old, slowdown) - _beyond_noise(old, new, slowdown) for old, new in curves
    ]
    if not (harms := [harm for harm in harms if abs(harm) > _LEAST_INTEGRAL]):
        return change
    test = signed_rank(harms)
    return replace(change, p=test.p, verdict=_direction(test.direction), differing=len(harms))


def _cpu_time(solver: str, pairs: list[Pair], slowdown: float) -> Change:
    """Return the change in CPU time, by a t-test on the logarithms of the pairs' ratios."""
    times = [
        (old.cpu_seconds, new.cpu_seconds)
        for old, new in pairs
        if old.cpu_seconds is not None and new.cpu_seconds is not None
    ]
    if not times:
        return Change(solver, "CPU time", 0, verdict="not judged")
    before, after = map(fmean, zip(*times, strict=True))
    change = Change(solver, "CPU time", len(times), before, after)
    harms = [math.log((new + 1e-4) / (old + 1e-4)) for old, new in times]
    noise = abs(fmean(harms)) <= math.log(slowdown) or abs(after - before) < _LEAST_SECONDS
    if len(times) < 2 or slowdown == math.inf:
        return replace(change, verdict="not judged", suspect=not noise and after > before)
    if noise:
        return change
    with warnings.catch_warnings(action="ignore"):  # about ratios that are all the same
        p = stats.ttest_1samp(harms, 0).pvalue
    return replace(change, p=p, verdict=_direction(fmean(harms)), differing=len(harms))


def changes_of(
    solver: str, pairs: list[Pair], deterministic: bool, slowdown: float
) -> list[Change]:
    """Return the change in each measure of one solver.

    Each verdict is still only a direction; `significant` then weighs them together.
    """
    exact = deterministic and not any(side.cut_short for pair in pairs for side in pair)
    changes = _quality(solver, pairs, exact)
    failures = [(old.failed, new.failed) for old, new in pairs]
    if any(map(any, failures)):
        # A solver that never failed and now does is broken, however rarely.
        certain = exact or not any(before for before, _ in failures)
        changes.append(_share(solver, "failed trials", failures, certain, harmful=True))
    timed = _on_one_processor(pairs)
    timing = (timed, slowdown) if timed else (pairs, math.inf)
    changes += [_primal(solver, *timing), _cpu_time(solver, *timing)]
    overran = any(side.overran for pair in pairs for side in pair)
    return [replace(change, overran=overran) for change in changes]


def significant(changes: list[Change]) -> list[Change]:
    """Apply Holm's correction to the p-values, and keep only the verdicts that survive it.

    If too few pairs differ for any result to have survived, the verdict is "not judged" and not
    "same".
    """
    p_values = [c.p for c in changes if c.p is not None]
    adjusted = iter(holm(p_values))
    family = sum(p > 0 for p in p_values)

    def weighed(change: Change) -> Change:
        """Give a change the next adjusted p-value, and revise its verdict by that."""
        if change.p is None:
            return change
        if (p := next(adjusted)) <= ALPHA:
            return replace(change, p=p)
        if change.differing is None or can_differ(change.differing, family):
            return replace(change, p=p, verdict="same")
        if change.verdict != "worse":
            return replace(change, p=p, verdict="not judged")
        needed = next(number for number in count(1) if can_differ(number, family))
        return replace(change, p=p, verdict="not judged", suspect=True, pairs_needed=needed)

    return list(map(weighed, changes))


def same_machine(old: StoredRun, new: StoredRun) -> bool:
    """Whether all trials of both runs, scored routes aside, ran on one known kind of processor."""
    trials = (trial for run in (old, new) for trial in run.trials() if not trial.solver.scored)
    processors = {trial.processor for trial in trials}
    return len(processors) <= 1 and None not in processors


def compare_runs(old: StoredRun, new: StoredRun, slowdown: float) -> list[Change]:
    """Return the change in each measure of each matched solver, with its final verdict.

    `slowdown` is the factor by which the two runs may differ in speed by chance.
    """
    changes = []
    for (before, after), pairs in pair_trials(old, new).items():
        label = " -> ".join(dict.fromkeys([before.label, after.label]))
        if pairs:
            deterministic = before.deterministic and after.deterministic
            stated = before.scored or after.scored
            changes += changes_of(label, pairs, deterministic, math.inf if stated else slowdown)
    return significant(changes)
