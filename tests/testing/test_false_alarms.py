"""The quality gate, on made-up trials: it passes an unchanged solver and fails a worse one."""

import random
from types import SimpleNamespace

import pytest

from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.testing.benchmark import compare_quality

OPTIMUM = 1000
COMPARISONS = 400


def findings(old, new):
    """Each side has a list of trials for each instance: a cost, None or "fault"."""
    reference = Reference("optimal", OPTIMUM, OPTIMUM, 1e-7, ())
    rows = [
        SimpleNamespace(
            instance=SimpleNamespace(digest=str(k), objective="travel"),
            solver=SimpleNamespace(deterministic=False),
            reference=reference,
            cores=(),
        )
        for k in range(len(new))
    ]

    def saved(costs):
        trials = {
            f"{k} travel": [(None, True) if cost == "fault" else (cost, False) for cost in own]
            for k, own in enumerate(costs)
        }
        return {"solver": "mine", "trials": trials}

    return compare_quality(saved(old), saved(new), rows)


def trials_of(rng, size, hit_ratio):
    """Later instances are harder, and a fair share of the trials reach the optimum."""

    def cost(instance):
        excess = max(0, round(rng.gauss(1, 1.5) * 5 * (instance + 1)))
        return OPTIMUM + excess if rng.random() < hit_ratio else None

    return [[cost(instance) for _ in range(size)] for instance in range(size)]


@pytest.mark.slow
@pytest.mark.parametrize("hit_ratio", [1, 0.5, 0.25, 0.1])
@pytest.mark.parametrize("size", [3, 5, 10])
def test_an_unchanged_solver_fails_at_most_one_time_in_twenty(size, hit_ratio):
    rng = random.Random(size)
    alarms = sum(
        bool(findings(trials_of(rng, size, hit_ratio), trials_of(rng, size, hit_ratio)).losses)
        for _ in range(COMPARISONS)
    )
    assert alarms <= 0.05 * COMPARISONS


OLD = [[1000, 1010, 1020]] * 3


@pytest.mark.parametrize(
    ("new", "words"),
    [
        ([[1001, 1011, 1021]] * 3, "its gap went from 1.00% to 1.10%"),
        ([[None] * 3] * 3, "its hit ratio went from 100.00% to 0%"),
        (
            [[1001, 1011, None], [1001, None, 1021], [None, 1011, None]],
            "it lost 100.00% of 9 trials",
        ),
        ([[1000, 1010, "fault"], *OLD[1:]], "its failed trials went from 0% to 11"),
    ],
)
def test_nine_trials_show_a_clear_loss(new, words):
    assert any(words in loss for loss in findings(OLD, new).losses)


def test_too_few_trials_are_a_doubt_that_says_how_many_would_decide():
    losses, (doubt,) = findings([[1000] * 3], [[1010] * 3])
    assert not losses and "about 6 trials of each instance" in doubt
    assert not findings([[1000] * 5], [[1010] * 5]).losses
    assert findings([[1000] * 6], [[1010] * 6]).losses


def test_losing_a_rare_route_is_only_a_doubt():
    losses, doubts = findings([[1000, None, None]] * 2, [[None] * 3] * 2)
    assert doubts and not losses


def test_a_better_mean_gap_is_never_called_worse():
    assert findings([[1000] * 11 + [1500]], [[1001] * 11 + [1000]]) == ([], [])


def test_a_missing_instance_is_a_doubt():
    assert findings(OLD, OLD[:2]) == ([], ["it lacks 1 of the 3 instances there"])
