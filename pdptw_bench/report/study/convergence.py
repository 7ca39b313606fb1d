"""This module compares how GA and FCGA converge.

A run that was still improving when it was cut off has not converged.
"""

from collections.abc import Callable

from pdptw_bench.harness.statistics.observations import Trials
from pdptw_bench.harness.statistics.paired import Test, signed_rank
from pdptw_bench.harness.statistics.traces import Trace, mean_trace
from pdptw_bench.report.study import evidence
from pdptw_bench.report.study.design import Study
from pdptw_bench.report.study.verdicts import Check, ClaimStatus

# A mean fitness has reached a level once it is within so many percent of it. If this is larger,
# runs that still improve count as settled; if it is smaller, fewer runs settle.
WITHIN = 1
# There is no verdict if more than so many percent of the instances have not settled. If this is
# larger, verdicts rest on fewer instances; if it is smaller, more claims get none.
MOST_UNSETTLED = 10

Measure = Callable[[Trace, Trace], tuple[float, float]]
"""A measure maps FCGA's trace and GA's to two values. The claim is that the first is smaller."""


def reaches(trace: Trace, level: float) -> float:
    """Return the first sampled generation with mean fitness <= level * (1 + WITHIN / 100)."""
    return float(trace.generations[(trace.mean <= level * (1 + WITHIN / 100)).argmax()])


def settles(trace: Trace) -> float:
    """Return the first sampled generation whose mean fitness is within `WITHIN`% of the last."""
    return reaches(trace, trace.mean[-1])


def _trace(trials: Trials, by_evaluations: bool) -> Trace:
    """Return the trials' mean trace. With `by_evaluations`, a generation counts `family` times."""
    trace = mean_trace(trials)
    settings = trials[0].trial.solver.settings
    children = settings.get("family", 1) if by_evaluations else 1
    return trace._replace(generations=trace.generations * children)


def compare(what: str, study: Study, crossover: str, measure: Measure) -> Check:
    """Check over the instances that the first of the two values of `measure` is the smaller.

    A run has settled if its mean fitness halfway was within `WITHIN`% of its last. An instance on
    which FCGA or GA has not settled counts against the side that the other instances favour, as
    heavily as any instance can. If there are too many of those, there is no verdict.
    """
    values = []
    for instance in study.instances:
        sides = study.longest(instance, crossover)
        if all(any(one.trial.samples for one in side) for side in sides):
            fcga, ga = (_trace(side, study.by_evaluations) for side in sides)
            if all(2 * settles(trace) <= trace.generations[-1] for trace in (fcga, ga)):
                values.append(measure(fcga, ga))
    cut = len(study.instances) - len(values)
    cut_off = f"cut off before settling on {cut} of {len(study.instances)} instances"
    if 100 * cut > MOST_UNSETTLED * len(study.instances):
        return Check(f"{crossover.upper()}: {cut_off}", ClaimStatus.NONE)
    text, settled = evidence.smaller(what, values, "{:,.0f}".format)
    assert isinstance(settled, Test)
    leads = [evidence.lead(*pair) for pair in values]
    # Each instance that was cut off enters as the largest lead, 1, for the other side.
    test = signed_rank(leads + [-settled.direction] * cut)
    if cut:
        text += f", {cut_off}"
    return Check(text, test if test.direction == settled.direction else Test(1, 0))
