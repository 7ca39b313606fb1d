"""Test whether a route refutes a claim about the optimum. All such tests go through here."""

import math

from pdptw_bench.problem.instance import Instance, exact_of
from pdptw_bench.problem.units import MICRO


def tolerance(instance: Instance) -> float:
    """Return the difference in cost that the rounding of long decimals can explain."""
    rounded = exact_of(instance).time_scale >= MICRO
    return len(instance.names) / MICRO if rounded else 0.1 / MICRO


def beats(cost: float | None, bound: float | None, tolerance: float) -> bool:
    """Whether a route's cost is below a lower bound, by more than rounding explains.

    An infinite bound is the claim that there is no route. A cost or a bound that is missing, as
    None or as NaN, refutes nothing.
    """
    if cost is None or bound is None:
        return False
    return bound - cost > tolerance  # subtracted first, since whole numbers can exceed 2**53


def refutation(instance: Instance, cost: float | None, bound: float | None) -> str | None:
    """Say how a route of this cost refutes a lower bound, or return None if it does not."""
    if not beats(cost, bound, tolerance(instance)):
        return None
    if bound == math.inf:
        return f"called infeasible, yet a route of cost {cost} exists"
    return f"a route of cost {cost} beats the proven bound {bound}"
