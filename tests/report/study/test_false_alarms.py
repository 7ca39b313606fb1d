"""The rules, on solvers that are equal overall but each suit some instances better."""

import random
from itertools import product

import pytest

from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.statistics.observations import Observation
from pdptw_bench.harness.store.records import InstanceFacts, SolverFacts, Trial
from pdptw_bench.report.study.claims import CLAIMS, OUR_QUESTIONS
from pdptw_bench.report.study.design import ALGORITHMS, CROSSOVERS, SUITABLE, Study
from pdptw_bench.report.study.verdicts import decide
from tests.report.stores import OPTIMUM, logged

STUDIES, INSTANCES, TRIALS = 100, 20, 4
REFERENCE = Reference("optimal", OPTIMUM, OPTIMUM, 0, ())
# These hold or fail for equal solvers too. A gain of 10 points would be a difference, though.
ABSOLUTE = ("finds", "OX is", "not much extra")


def trials_of(rng, instance, algorithm, crossover):
    """The trials of one instance share its luck, which is what made blocks overconfident."""
    settings = {"crossover": crossover, "rate": 0.6, "mutation": "two-point"}
    solver = SolverFacts("", algorithm, settings, "", 60, None, 0, TRIALS, False, True)
    chance, pace, level = rng.random(), rng.lognormvariate(0, 1), rng.uniform(1, 2)
    settles = rng.choice([10, 30, 100])
    samples = [(g, level, level if g >= settles else 9) for g in (0, 10, 30, 100, 1000)]
    for number in range(TRIALS):
        found, cpu = rng.random() < chance, pace * rng.uniform(0.9, 1.1)
        outcome = logged(cpu, *[(cpu / 2, OPTIMUM)] * found, samples=samples)
        time = cpu / 2 if found else float("inf")
        trial = Trial(instance, solver, number, 0, *outcome)
        yield Observation(trial, REFERENCE, cpu, None, time, time, only_start=False)


def finds_a_difference(seed):
    rng, main, equal = random.Random(seed), [], []
    for k in range(INSTANCES):
        instance = InstanceFacts(str(k), "makespan", str(k), 10 + 10 * (k % 10), 0, 0)
        for algorithm, crossover in product(ALGORITHMS, CROSSOVERS):
            main += trials_of(rng, instance, algorithm, crossover)
        for crossover in SUITABLE:
            equal += trials_of(rng, instance, "ga", crossover)
    findings = decide([*CLAIMS, *OUR_QUESTIONS], Study(main, equal))
    for finding in [*findings, *filter(None, (each.at_equal_effort for each in findings))]:
        if not any(word in finding.statement for word in ABSOLUTE):
            harmless = "holds" if "does little" in finding.statement else None
            if finding.verdict not in ("too close to call", harmless):
                return True
    return False


@pytest.mark.slow
def test_equal_solvers_differ_in_at_most_one_study_of_twenty():
    assert sum(map(finds_a_difference, range(STUDIES))) <= 0.05 * STUDIES
