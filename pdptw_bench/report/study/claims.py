"""This module lists the paper's claims, each with the rule that decides it.

The rules were fixed before the results. Change one only for a reason that does not depend on how it
comes out.
"""

import math
from collections.abc import Sequence
from functools import partial

from pdptw_bench.harness.statistics.intervals import mean_interval, wilson
from pdptw_bench.harness.statistics.observations import (
    Trials,
    best_cost,
    hit_ratio,
    mean_seconds,
    reference_ratio,
)
from pdptw_bench.harness.statistics.paired import ALPHA, signed_rank
from pdptw_bench.harness.statistics.traces import Trace
from pdptw_bench.report.study import evidence
from pdptw_bench.report.study.convergence import MOST_UNSETTLED, WITHIN, compare, reaches, settles
from pdptw_bench.report.study.design import CROSSOVERS, MERGE, SUITABLE, Study, crossover_name
from pdptw_bench.report.study.evidence import fcga_and_ga, swapped, two_crossovers
from pdptw_bench.report.study.verdicts import Check, ClaimStatus, PaperClaim, above, below

# These give the paper's words a meaning. They are not for tuning: each can change a verdict.
_SMALL = 50  # the paper says that FCGA finds the optimum under so many tasks
_NEAR = 1  # "near-optimal" is within so many percent of the optimum
LITTLE = 10  # "little" is a gain under so many percentage points
_NOT_MUCH = 1.5  # "not much extra resource" is under so many times GA's CPU time

RULES = (
    "The unit is the instance: each gives one value, pooled over its rates, mutations and trials. "
    "A comparison holds, or does not, if Wilcoxon's signed-rank test over the instances gives "
    f"p < {ALPHA} for or against it, after Holm's correction over all the tests here. A threshold "
    "is met, or missed, if the 95% interval over the instances lies wholly on one side. Anything "
    "else is too close to call."
)
DEFINITIONS = (
    f'"Most" is more than half. "Near-optimal" is within {_NEAR}% of the proven optimum. "Little" '
    f'is a gain under {LITTLE} percentage points. "Not much extra" is under {_NOT_MUCH} times the '
    f"CPU time. {RULES} A run has settled if its mean fitness at half "
    f"time was within {WITHIN}% of its last; where more than {MOST_UNSETTLED}% of the instances "
    "have not, there is no verdict. A claim of several parts needs them all. The paper compares "
    "at equal generations, which gives FCGA more evaluations; at equal effort GA gets as many. "
    "Verdicts speak of this generator and these settings only."
)


def _optimum_when_small(study: Study) -> list[Check]:
    """Check that FCGA reaches a proved optimum on every small instance.

    A miss refutes that only on an instance that had the paper's full number of trials.
    """
    small = [instance for instance in study.instances if instance.requests < _SMALL]
    verdicts = []
    for instance in small:
        trials = study.select(instance, ["fcga"])
        if any(trial.at_reference for trial in trials):
            verdicts.append(ClaimStatus.HOLDS if trials[0].reference.proved else ClaimStatus.CLOSE)
        else:
            verdicts.append(ClaimStatus.FAILS if study.is_tabled(instance) else ClaimStatus.CLOSE)
    if ClaimStatus.FAILS in verdicts:
        verdict = ClaimStatus.FAILS
    elif ClaimStatus.CLOSE in verdicts:
        verdict = ClaimStatus.CLOSE
    else:
        verdict = ClaimStatus.HOLDS
    text = f"reached on {verdicts.count(ClaimStatus.HOLDS)} of {len(small)} instances"
    return [Check(text, verdict if small else ClaimStatus.NONE)]


def _mostly_near_optimal(study: Study) -> list[Check]:
    """Check that FCGA's best route is near-optimal on most instances.

    A route near an unproved reference is only perhaps near-optimal, and counts only towards the
    upper end of the interval.
    """
    feasible = surely = perhaps = 0
    for instance in study.instances:
        trials = study.select(instance, ["fcga"])
        reference = trials[0].reference
        best = best_cost(trials)
        gap = reference.gap(best)
        if best is not None:
            feasible += 1
        if gap is not None and gap <= _NEAR:
            perhaps += 1
            if reference.proved:
                surely += 1
    count = len(study.instances)
    text = f"feasible on {feasible} and near-optimal on {surely} of {count} instances"
    return [Check(text, above(wilson(surely, count).low, wilson(perhaps, count).high, 0.5))]


def _ox_unsuitable(study: Study) -> list[Check]:
    """Check that most trials of OX find no route, and that each other crossover does better."""
    shares = [100 * hit_ratio(study.select(each, crossovers=["ox"])) for each in study.instances]
    hits = mean_interval(shares)
    rare = Check("OX feasible {:.1f}% ({:.1f} to {:.1f})".format(*hits), below(hits, 50))
    return [rare] + [
        evidence.higher_ratio(other.upper(), two_crossovers(study, other, "ox"), hit_ratio)
        for other in SUITABLE
    ]


def _lower_cost(crossover: str, study: Study) -> list[Check]:
    """Check that FCGA's trials cost less than GA's with this crossover."""
    return [evidence.lower_cost(fcga_and_ga(study, [crossover]))]


def _uox_appearances(study: Study) -> list[Check]:
    """Check that, with UOX, more trials of FCGA than of GA reach the reference."""
    return [evidence.higher_ratio("FCGA", fcga_and_ga(study, ["uox"]), reference_ratio)]


def does_little(crossovers: Sequence[str], study: Study) -> list[Check]:
    """Check that FCGA adds under `LITTLE` points to GA's share of trials at the reference."""
    pairs = fcga_and_ga(study, crossovers)
    gain = mean_interval([100 * (reference_ratio(a) - reference_ratio(b)) for a, b in pairs])
    return [Check("{:+.1f} points ({:+.1f} to {:+.1f})".format(*gain), below(gain, LITTLE))]


def _raises_hit_ratio(study: Study) -> list[Check]:
    """Check by a sign test that FCGA's hit ratio is above GA's on most instances that differ."""
    gains = [round(hit_ratio(a) - hit_ratio(b), 12) for a, b in fcga_and_ga(study, SUITABLE)]
    up, down = sum(gain > 0 for gain in gains), sum(gain < 0 for gain in gains)
    text = f"higher on {up} instances, lower on {down}, equal on {len(gains) - up - down}"
    return [Check(text, signed_rank([1] * up + [-1] * down))]


def _not_much_extra(study: Study) -> list[Check]:
    """Check that the geometric mean of (FCGA's CPU time / GA's) is under `_NOT_MUCH`."""

    def log_time(trials: Trials) -> float:
        """Return the logarithm of the trials' mean CPU time."""
        return math.log(max(mean_seconds(trials), 1e-6))  # a coarse clock can read 0

    logs = mean_interval([log_time(a) - log_time(b) for a, b in fcga_and_ga(study, CROSSOVERS)])
    text = "{:.2f} times GA's ({:.2f} to {:.2f})".format(*map(math.exp, logs))
    return [Check(text, below(logs, math.log(_NOT_MUCH)))]


def _converges_sooner(study: Study) -> list[Check]:
    """Check that FCGA's mean fitness reaches the worse of the two final values before GA's does."""

    def generations(fcga: Trace, ga: Trace) -> tuple[float, float]:
        """Return the generation at which each trace reaches the worse of their final means."""
        level = max(fcga.mean[-1], ga.mean[-1])
        return reaches(fcga, level), reaches(ga, level)

    return [
        compare(f"{crossover.upper()}: FCGA sooner", study, crossover, generations)
        for crossover in ("uox", "mx1")
    ]


def _premature(study: Study) -> list[Check]:
    """Check that, with MX2, FCGA settles sooner than GA, and at a worse mean fitness."""
    checks = [
        compare("FCGA settles sooner", study, "mx2", lambda fcga, ga: (settles(fcga), settles(ga))),
        compare("GA ends fitter", study, "mx2", lambda fcga, ga: (ga.mean[-1], fcga.mean[-1])),
    ]
    return list(dict.fromkeys(checks))  # if the runs were cut off, both checks say the same


def _ga_quicker(study: Study) -> list[Check]:
    """Check that a trial of GA takes less CPU time than one of FCGA."""
    return [evidence.shorter_trials("GA quicker", swapped(fcga_and_ga(study, CROSSOVERS)))]


def _merge_quicker_with_fcga(study: Study) -> list[Check]:
    """Check that, with each merge crossover, FCGA finds a feasible route sooner than GA."""
    return [
        evidence.sooner_feasible(f"{merge.upper()}: FCGA sooner", fcga_and_ga(study, [merge]))
        for merge in MERGE
    ]


def _uox_slowest(study: Study) -> list[Check]:
    """Check that a trial takes less CPU time with each merge crossover than with UOX."""
    return [
        evidence.shorter_trials(f"{merge.upper()} quicker", two_crossovers(study, merge, "uox"))
        for merge in MERGE
    ]


def _merge_for_real_time(study: Study) -> list[Check]:
    """Check that each merge crossover finds a feasible route sooner than UOX."""
    return [
        evidence.sooner_feasible(f"{merge.upper()} sooner", two_crossovers(study, merge, "uox"))
        for merge in MERGE
    ]


CLAIMS = (
    PaperClaim(
        f"FCGA finds the optimum under {_SMALL} tasks",
        "on every such instance, some trial reaches the proven optimum",
        _optimum_when_small,
    ),
    PaperClaim(
        "FCGA finds feasible or near-optimal routes in most problems up to 100 tasks",
        "its best route is near-optimal on most instances",
        _mostly_near_optimal,
    ),
    PaperClaim(
        "OX is unsuitable",
        "most of its trials end without a route, and each other crossover has a higher hit ratio",
        _ox_unsuitable,
    ),
    PaperClaim(
        "FCGA improves UOX in cost",
        "its trials cost less than GA's; one without a route loses to any with one",
        partial(_lower_cost, "uox"),
        at_equal_effort=True,
    ),
    PaperClaim(
        "FCGA improves UOX in appearance count",
        "more of its trials than of GA's reach the reference",
        _uox_appearances,
        at_equal_effort=True,
    ),
    *(
        PaperClaim(
            f"FCGA does little for {merge.upper()}",
            "it adds little to GA's share of trials at the reference",
            partial(does_little, [merge]),
            at_equal_effort=True,
        )
        for merge in MERGE
    ),
    PaperClaim(
        "FCGA raises the hit ratio in most cases",
        "with UOX, MX1 and MX2 together, it is higher on most instances where the two differ",
        _raises_hit_ratio,
        at_equal_effort=True,
    ),
    PaperClaim(
        "FCGA needs not much extra resource",
        "the geometric mean over instances of its CPU time a trial against GA's",
        _not_much_extra,
    ),
    PaperClaim(
        "GA's mean fitness converges more slowly than FCGA's",
        f"FCGA needs fewer generations to come within {WITHIN}% of the worse of their settled "
        "means, with UOX and with MX1; at equal effort, a generation of FCGA counts for its family",
        _converges_sooner,
        at_equal_effort=True,
    ),
    PaperClaim(
        "FCGA with MX2 converges prematurely",
        f"its mean fitness comes within {WITHIN}% of its settled value in fewer generations than "
        "GA's does, and that value is worse",
        _premature,
    ),
    PaperClaim("GA takes less time than FCGA in general", "less CPU time a trial", _ga_quicker),
    PaperClaim(
        "FCGA improves the execution time of the merge crossovers",
        "a shorter expected CPU time to a feasible route than GA's, with MX1 and with MX2",
        _merge_quicker_with_fcga,
        at_equal_effort=True,
    ),
    PaperClaim("UOX is the slowest", "MX1 and MX2 each take less CPU time a trial", _uox_slowest),
    PaperClaim(
        "MX1 and MX2 are the better choice for real-time use",
        "each has a shorter expected CPU time to a feasible route than UOX",
        _merge_for_real_time,
    ),
)


def beats_ga(crossover: str) -> PaperClaim:
    """Return the claim that FCGA's trials cost less than GA's with this crossover."""
    return PaperClaim(
        f"FCGA beats GA with {crossover_name(crossover)}",
        "its trials cost less than GA's; one without a route loses to any with one",
        partial(_lower_cost, crossover),
        at_equal_effort=True,
    )


OUR_QUESTIONS = tuple(map(beats_ga, SUITABLE))
"""These are not the paper's claims, but the conclusions that a reader draws from them."""
