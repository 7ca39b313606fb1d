import pytest

from pdptw_bench.sets.literature import better_published_cost
from pdptw_bench.sets.tables import read_table


@pytest.mark.parametrize(("cost", "expected"), [(1164, 1163), (1163, None), (1100, None)])
def test_a_published_cost_is_named_only_where_it_beats_our_route(cost, expected):
    (entry,) = [entry for entry in read_table("sop") if entry.instance == "prob.100"]
    assert better_published_cost(entry._replace(cost=cost)) == expected


def test_no_published_cost_beats_a_bound_of_ours():
    for entry in read_table("sop"):
        assert better_published_cost(entry._replace(cost=entry.bound)) is None, entry.instance
