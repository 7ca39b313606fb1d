import math

import pytest

from pdptw_bench.report import cells


@pytest.mark.parametrize(
    ("write", "values", "expected"),
    [
        (cells.percent, [0, 1e-6, 8 / 9, 0.9997, 1 - 1e-6, 1], "0 0.01 88.9 99.97 99.99 100"),
        (cells.gap, [0, 1e-7, 0.00584, 0.0999, 4.276, math.inf], "0 <0.0001 0.0058 0.10 4.28 inf"),
        (cells.seconds, [1e-6, 0.098, 9.996, 1234.5, math.inf], "<0.0001 0.0980 10.0 1234 never"),
        (cells.seconds, [None, math.nan], "- -"),
        (cells.number, [100, 100.0, 444.54251, None], "100 100 444.5425 -"),
    ],
)
def test_only_none_reads_as_none_and_only_all_as_all(write, values, expected):
    assert " ".join(map(write, values)) == expected
