import pytest

from pdptw_bench.harness.measures.metrics import measure_all
from pdptw_bench.harness.measures.summary import summarise
from pdptw_bench.harness.store.records import Outcome
from pdptw_bench.harness.store.stored_run import open_run
from tests.harness.helpers import found, made_up_run, mine, proved

INFEASIBLE = Outcome("infeasible", cpu_seconds=0.1)


def measured(folder, reference, trials):
    with open_run(made_up_run(folder, reference, trials)) as run:
        return measure_all(run)


def test_measures_match_a_worked_example(tmp_path):
    crash = Outcome("crashed", reason="gone")
    ga, fcga = measured(
        tmp_path,
        proved(100),
        {
            "ga": [found(110, 1), found(110, 2), found(140, 3), found(None, 6), crash],
            "fcga": [found(100), found(120), found(100), found(100), found(130)],
        },
    )
    assert (ga.trials, ga.feasible, ga.failed) == (5, 3, 1)
    assert (ga.best, ga.best_gap, ga.mean_gap, ga.cpu_seconds) == (110, 10, 20, 3)
    assert (ga.at_own_best, ga.at_reference) == (2, 0)
    assert (fcga.best_gap, fcga.mean_gap, fcga.at_own_best, fcga.at_reference) == (0, 10, 3, 3)
    both = summarise([ga, fcga])
    assert (both.optimal, both.proved, both.mean_gap.estimate, both.feasible) == (1, 2, 15, 8)


def test_a_solver_that_finds_nothing_has_no_gap(tmp_path):
    [row] = measured(tmp_path, proved(100), {"ga": [found(None)]})
    assert (row.best, row.mean_gap, row.at_own_best, row.at_reference) == (None, None, 0, 0)


def test_a_reference_of_zero_gives_no_percentage(tmp_path):
    [row] = measured(tmp_path, proved(0), {"ga": [found(0), found(5)]})
    assert (row.best_gap, row.mean_gap) == (0, None)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("by_dp", "others", "expected"),
    [
        (proved(100), {"ga": [found(120)]}, ("optimal", 100, 100)),
        (Outcome("feasible", 130, 90), {"ga": [found(120)]}, ("best-known", 120, 90)),
        (Outcome("feasible", 130, 90), {"ga": [found(90)]}, ("optimal", 90, 90)),
        (Outcome("feasible", 130, 90), {"cpsat": [proved(95)]}, ("optimal", 95, 95)),
        (Outcome("feasible", 130, 90), {mine: [proved(95)]}, ("best-known", 95, 90)),
        (Outcome("crashed"), {"ga": [found(120)]}, ("best-known", 120, None)),
        (Outcome("unknown", None, 90), {mine: [INFEASIBLE]}, ("unknown", None, 90)),
        (INFEASIBLE, {"ga": [found(None)]}, ("infeasible", None, None)),
    ],
)
def test_only_a_built_in_solver_proves_a_reference(tmp_path, by_dp, others, expected):
    reference = measured(tmp_path, by_dp, others)[0].reference
    assert (reference.kind, reference.cost, reference.bound) == expected
    assert not reference.false_claims


@pytest.mark.slow
@pytest.mark.parametrize(
    ("by_dp", "others", "culprit", "kind"),
    [
        (proved(100), {"ga": [found(99)]}, "dp", "best-known"),
        (INFEASIBLE, {"ga": [found(99)]}, "dp", "best-known"),
        (proved(100), {mine: [proved(101)]}, "mine", "optimal"),
        (proved(100), {"cpsat": [INFEASIBLE]}, "cpsat", "optimal"),
        (proved(100), {mine: [Outcome("false-claim", reason="rejected")]}, "mine", "optimal"),
    ],
)
def test_a_refuted_claim_is_caught_and_proves_nothing(tmp_path, by_dp, others, culprit, kind):
    reference = measured(tmp_path, by_dp, others)[0].reference
    [claim] = reference.false_claims
    assert claim.startswith(culprit)
    assert reference.kind == kind
