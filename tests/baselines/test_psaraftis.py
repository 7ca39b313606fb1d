import pytest

import pdptw_bench as pb


def test_past_its_size_it_answers_unknown_without_a_search():
    result = pb.solve(pb.generate(13), "psaraftis")
    assert result.status == "unknown" and "13 requests" in result.reason
    assert "labels" not in result.stats


@pytest.mark.parametrize("objective", ["travel", "duration"])
def test_a_table_that_grows_many_times_agrees_with_cpsat(objective):
    instance = pb.generate(8, width=5).with_objective(objective)
    result = pb.solve(instance, "psaraftis")
    assert result.stats["labels"] > 5000
    assert result.cost == pb.solve(instance, "cpsat").bound
