"""This module holds the hit ratios that W.-r. Jih and J. Y.-j. Hsu published.

They are from Table 2 of "A family competition genetic algorithm for the pickup and delivery
problems with time window".
"""

_SIZES = range(10, 101, 10)
_HIT_RATIOS = {
    ("ga", "uox"): (100, 98.89, 70, 45, 8.33, 5, 7.22, 11.67, 0, 1.11),
    ("fcga", "uox"): (100, 100, 93.33, 90, 46.67, 15.56, 47.22, 11.67, 8.89, 13.33),
    ("ga", "mx1"): (100, 100, 100, 100, 100, 98.33, 100, 21.67, 61.11, 7.78),
    ("fcga", "mx1"): (100, 100, 97.78, 100, 100, 100, 100, 55, 96.11, 26.67),
    ("ga", "mx2"): (100, 100, 98.89, 99.44, 99.44, 96.67, 97.22, 61.11, 71.67, 25),
    ("fcga", "mx2"): (100, 100, 98.33, 96.11, 84.44, 87.22, 95, 80.56, 87.22, 63.89),
}


def hit_ratios(algorithm: str, crossover: str) -> dict[int, float]:
    """Return the percentage of the paper's 180 trials that were feasible, by size. OX has none."""
    return dict(zip(_SIZES, _HIT_RATIOS.get((algorithm, crossover), ()), strict=False))
