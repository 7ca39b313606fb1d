"""A quick sample of the published optima."""

import pytest

import pdptw_bench as pb
from tests.published_values import TOLERANCE, rows

SAMPLES = [
    r"generated/n(10|20|50|100)-w[258]-",
    r"generated/n1000-w2-",
    r"grubhub-(05|08|10|12)",
    r"li_lim/(lr205|lc101|lrc206)",
    r"sartori_buriol/(bar|poa)-n100",
    r"tsptw/.*(rbg0[12]|n40w.*001|n100w80.001|N60ft4|rc202|rc_201)",
]


@pytest.mark.parametrize("pattern", SAMPLES)
@pytest.mark.slow
def test_proves_the_published_optima(data, pattern):
    sample = [row for row in rows(data, f"{pattern}.* (travel|makespan|duration)") if row.optimal]
    assert sample
    for row in sample:
        result = pb.solve(row.instance())
        assert (result.status, result.cost) == ("optimal", pytest.approx(row.value, abs=TOLERANCE))
