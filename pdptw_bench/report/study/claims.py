"""The paper's claims, each with the rule that decides it. The rules precede the results: change
one only for a reason that does not depend on how it comes out."""

import math
from functools import partial
from itertools import product

from pdptw_bench.harness.statistics.intervals import mean_interval, wilson
from pdptw_bench.harness.statistics.observations import (
    Trials,
    best_cost,
    hit_ratio,
    mean_seconds,
    reference_ratio,
)
from pdptw_bench.harness.statistics.paired import ALPHA, compare_costs
from pdptw_bench.report import cells
from pdptw_bench.report.study import evidence
from pdptw_bench.report.study.design import CROSSOVERS, MERGE, SUITABLE, Study, Trace, mean_trace
from pdptw_bench.report.study.evidence import fcga_and_ga, swapped, two_crossovers
from pdptw_bench.report.study.verdicts import Check, Claim, Verdict, above, below

_SMALL = 50  # tasks
_NEAR = 1  # percent
_LITTLE = 10  # percentage points
_NOT_MUCH = 1.5  # times
_SETTLED = 1  # percent

DEFINITIONS = (
    f'"Most" is more than half. "Near-optimal" is within {_NEAR}% of the proven optimum. "Little" '
    f'is a gain under {_LITTLE} percentage points. "Not much extra" is under {_NOT_MUCH} times the '
    "CPU time. A block is the trials of one size, algorithm, crossover, rate and mutation; a "
    "comparison pairs blocks that differ only in what is compared. It holds, or does not, if "
    f"Wilcoxon's signed-rank test gives p < {ALPHA} for or against it, after Holm's correction "
    "over all the tests here. A threshold is met, or missed, if the 95% interval lies wholly on "
    "one side. Anything else is too close to call. A claim of several parts needs them all. "
    "Verdicts speak of these instances and settings only."
)


def _optimum_when_small(study: Study) -> list[Check]:
    checks = []
    for size in (size for size in study.sizes if size < _SMALL):
        trials = study.select(["fcga"], size=size)
        reached = sum(trial.at_reference for trial in trials)
        verdict = Verdict.HOLDS if study.reference(size).proved else Verdict.CLOSE
        text = f"{reached} of {len(trials)} trials at {size} tasks"
        checks.append(Check(text, verdict if reached else Verdict.FAILS))
    return checks or [Check("no such size was run", Verdict.CLOSE)]


def _mostly_near_optimal(study: Study) -> list[Check]:
    feasible = surely = perhaps = 0
    for size in study.sizes:
        reference, best = study.reference(size), best_cost(study.select(["fcga"], size=size))
        near = (gap := reference.gap(best)) is not None and gap <= _NEAR
        feasible += best is not None
        perhaps += near
        surely += near and reference.proved
    text = f"feasible at {feasible} and near-optimal at {surely} of {len(study.sizes)} sizes"
    return [Check(text, above(surely, perhaps, len(study.sizes) / 2))]


def _ox_unsuitable(study: Study) -> list[Check]:
    hits = [trial.feasible for trial in study.select(crossovers=["ox"])]
    rare = Check(f"OX feasible {cells.ratio(hits)}%", below(wilson(sum(hits), len(hits)), 0.5))
    return [rare] + [
        evidence.higher_ratio(other.upper(), two_crossovers(study, other, "ox"), hit_ratio)
        for other in SUITABLE
    ]


def _uox_cost(study: Study) -> list[Check]:
    won, _, lost, effect, test = compare_costs(fcga_and_ga(study, ["uox"]))
    return [Check(f"FCGA ahead in {won} blocks, GA in {lost}, A = {effect:.2f}", test)]


def _uox_appearances(study: Study) -> list[Check]:
    return [evidence.higher_ratio("FCGA", fcga_and_ga(study, ["uox"]), reference_ratio)]


def _does_little(crossover: str, study: Study) -> list[Check]:
    pairs = fcga_and_ga(study, [crossover])
    gain = mean_interval([100 * (reference_ratio(a) - reference_ratio(b)) for a, b in pairs])
    return [Check("{:+.1f} points ({:+.1f} to {:+.1f})".format(*gain), below(gain, _LITTLE))]


def _raises_hit_ratio(study: Study) -> list[Check]:
    gains = [
        hit_ratio(study.cell("fcga", *case)) - hit_ratio(study.cell("ga", *case))
        for case in product(SUITABLE, study.sizes)
    ]
    up, down = sum(gain > 0 for gain in gains), sum(gain < 0 for gain in gains)
    text = f"higher in {up} cases, lower in {down}, equal in {len(gains) - up - down}"
    return [Check(text, above(*wilson(up, up + down)[1:], 0.5) if up + down else Verdict.CLOSE)]


def _not_much_extra(study: Study) -> list[Check]:
    def log_time(trials: Trials) -> float:
        return math.log(max(mean_seconds(trials), 1e-6))  # a coarse clock can read 0

    logs = mean_interval([log_time(a) - log_time(b) for a, b in fcga_and_ga(study, CROSSOVERS)])
    text = "{:.2f} times GA's ({:.2f} to {:.2f})".format(*map(math.exp, logs))
    return [Check(text, below(logs, math.log(_NOT_MUCH)))]


def _traces(study: Study, crossover: str) -> list[tuple[Trace, Trace]]:
    return [(mean_trace(fcga), mean_trace(ga)) for fcga, ga in fcga_and_ga(study, [crossover])]


def _settles(trace: Trace, level: float) -> float:
    """The first sampled generation whose mean fitness has come down to a level."""
    return float(trace.generations[(trace.mean <= level * (1 + _SETTLED / 100)).argmax()])


def _converges_sooner(study: Study) -> list[Check]:
    checks = []
    for crossover in ("uox", "mx1"):
        generations = []
        for fcga, ga in _traces(study, crossover):
            level = max(fcga.mean[-1], ga.mean[-1])
            generations.append((_settles(fcga, level), _settles(ga, level)))
        what = f"{crossover.upper()}: FCGA sooner"
        checks.append(evidence.smaller(what, generations, "{:,.0f}".format))
    return checks


def _premature(study: Study) -> list[Check]:
    traces = _traces(study, "mx2")
    settled = [(_settles(fcga, fcga.mean[-1]), _settles(ga, ga.mean[-1])) for fcga, ga in traces]
    final = [(ga.mean[-1], fcga.mean[-1]) for fcga, ga in traces]
    return [
        evidence.smaller("FCGA settles sooner", settled, "{:,.0f}".format),
        evidence.smaller("GA ends fitter", final, "{:,.0f}".format),
    ]


def _ga_quicker(study: Study) -> list[Check]:
    return [evidence.shorter_trials("GA quicker", swapped(fcga_and_ga(study, CROSSOVERS)))]


def _merge_quicker_with_fcga(study: Study) -> list[Check]:
    return [
        evidence.sooner_feasible(f"{merge.upper()}: FCGA sooner", fcga_and_ga(study, [merge]))
        for merge in MERGE
    ]


def _uox_slowest(study: Study) -> list[Check]:
    return [
        evidence.shorter_trials(f"{merge.upper()} quicker", two_crossovers(study, merge, "uox"))
        for merge in MERGE
    ]


def _merge_for_real_time(study: Study) -> list[Check]:
    return [
        evidence.sooner_feasible(f"{merge.upper()} sooner", two_crossovers(study, merge, "uox"))
        for merge in MERGE
    ]


CLAIMS = (
    Claim(
        f"FCGA finds the optimum under {_SMALL} tasks",
        "at every such size, some trial reaches the proven optimum",
        _optimum_when_small,
    ),
    Claim(
        "FCGA finds feasible or near-optimal routes in most problems up to 100 tasks",
        "its best route is near-optimal at most sizes",
        _mostly_near_optimal,
    ),
    Claim(
        "OX is unsuitable",
        "most of its trials end without a route, and each other crossover has a higher hit ratio",
        _ox_unsuitable,
    ),
    Claim(
        "FCGA improves UOX in cost",
        "its trials cost less than GA's; one without a route loses to any with one",
        _uox_cost,
    ),
    Claim(
        "FCGA improves UOX in appearance count",
        "more of its trials than of GA's reach the reference",
        _uox_appearances,
    ),
    *(
        Claim(
            f"FCGA does little for {merge.upper()}",
            "it adds little to GA's share of trials at the reference",
            partial(_does_little, merge),
        )
        for merge in MERGE
    ),
    Claim(
        "FCGA raises the hit ratio in most cases",
        "a case is a size with UOX, MX1 or MX2; it is higher in most of those where the two differ",
        _raises_hit_ratio,
    ),
    Claim(
        "FCGA needs not much extra resource",
        "the geometric mean over blocks of its CPU time a trial against GA's",
        _not_much_extra,
    ),
    Claim(
        "GA's mean fitness converges more slowly than FCGA's",
        f"FCGA needs fewer generations to come within {_SETTLED}% of the worse of their final "
        "means, with UOX and with MX1",
        _converges_sooner,
    ),
    Claim(
        "FCGA with MX2 converges prematurely",
        f"its mean fitness comes within {_SETTLED}% of its final value in fewer generations than "
        "GA's does, and that value is worse",
        _premature,
    ),
    Claim("GA takes less time than FCGA in general", "less CPU time a trial", _ga_quicker),
    Claim(
        "FCGA improves the execution time of the merge crossovers",
        "a shorter expected CPU time to a feasible route than GA's, with MX1 and with MX2",
        _merge_quicker_with_fcga,
    ),
    Claim("UOX is the slowest", "MX1 and MX2 each take less CPU time a trial", _uox_slowest),
    Claim(
        "MX1 and MX2 are the better choice for real-time use",
        "each has a shorter expected CPU time to a feasible route than UOX",
        _merge_for_real_time,
    ),
)
