import pytest

import pdptw_bench as pb
from tests.baselines.dp.helpers import solve


@pytest.mark.parametrize("objective", ["makespan", "travel", "duration"])
def test_wherever_the_clock_strikes_the_optimum_lies_between_bound_and_cost(objective):
    instance = pb.generate(10, 25, 3)
    optimum = pb.solve(instance, "psaraftis", objective=objective).cost
    statuses = set()
    for checks in [*range(40), *range(40, 400, 13), 10**6]:
        result = solve(instance, objective, clock_checks=checks, patience=0.001)
        statuses.add(result.status)
        assert result.bound <= optimum <= (result.cost or optimum)
        assert (result.status == "optimal") == ("stopped_by" not in result.stats)
    assert statuses == {"unknown", "feasible", "optimal"}


def test_without_a_route_the_reason_names_the_limit():
    result = solve(pb.generate(10), "travel", clock_checks=0)
    assert result.status == "unknown"
    assert "time limit" in result.reason


def test_at_the_memory_limit_it_returns_a_route_and_a_bound():
    instance = pb.generate(50, 40, 0)
    result = pb.solve(instance, "dp:memory=1", objective="travel")
    assert result.status == "feasible"
    assert result.stats["stopped_by"] == "memory limit"
    assert 0 < result.bound < result.cost


def test_a_long_route_without_windows_has_a_first_route_before_any_other_work():
    result = solve(pb.generate(300, None, 0, 3), "travel", clock_checks=0)
    assert result.status == "feasible"
    assert result.cost < 2 * result.bound
