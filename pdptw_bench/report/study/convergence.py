"""When runs converge. One that was still improving when it was cut off has not."""

from collections.abc import Callable

from pdptw_bench.harness.statistics.observations import Trials
from pdptw_bench.harness.statistics.paired import Test, signed_rank
from pdptw_bench.harness.statistics.traces import Trace, mean_trace
from pdptw_bench.report.study import evidence
from pdptw_bench.report.study.design import Study
from pdptw_bench.report.study.verdicts import Check, ClaimStatus

WITHIN = 1  # percent
MOST_UNSETTLED = 10  # percent of the instances

Measure = Callable[[Trace, Trace], tuple[float, float]]
"""From FCGA's trace and GA's to two values, of which a claim has the first as the smaller."""


def reaches(trace: Trace, level: float) -> float:
    """The first sampled generation whose mean fitness has come down to a level."""
    return float(trace.generations[(trace.mean <= level * (1 + WITHIN / 100)).argmax()])


def settles(trace: Trace) -> float:
    return reaches(trace, trace.mean[-1])


def _trace(trials: Trials, by_evaluations: bool) -> Trace:
    trace, settings = mean_trace(trials), trials[0].trial.solver.settings
    children = settings.get("family", 1) if by_evaluations else 1
    return trace._replace(generations=trace.generations * children)


def compare(what: str, study: Study, crossover: str, measure: Measure) -> Check:
    """A run has settled if its second half brought next to nothing. An instance on which either
    has not counts against the side that the others favour, as heavily as any can."""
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
    test = signed_rank([evidence.lead(*pair) for pair in values] + [-settled.direction] * cut)
    return Check(
        text + f", {cut_off}" * bool(cut),
        test if test.direction == settled.direction else Test(1, 0),
    )
