"""Compare the cost that a file states for a route with the judge's cost."""

import math
from decimal import Decimal
from typing import Any

from pdptw_bench.problem.instance import Instance, exact_of
from pdptw_bench.solving.claims import tolerance


def _rounding(cost: str, stops: int) -> float:
    """Return how far off a printed cost may be, by its last digit and a sum in single precision."""
    last_digit = 10.0 ** min(int(Decimal(cost).as_tuple().exponent), 0)
    return last_digit / 2 + abs(float(cost)) * (stops + 2) * 2.0**-24


def _lkh_scale(instance: Instance, stated: float, cost: float) -> int | None:
    """Return the power of ten for which stated = round(cost * scale), or None if there is none.

    Where times have decimals, LKH-3 multiplies the cost by its SCALE to state a whole number.
    """
    if exact_of(instance).time_scale == 1 or not stated.is_integer():
        return None
    return next((10**k for k in range(1, 7) if abs(stated - cost * 10**k) <= 0.5), None)


def stated_facts(instance: Instance, text: str | None, cost: float | None) -> dict[str, Any]:
    """Return any `stated_cost`, and for a feasible route whether the `cost_agrees`.

    If the two agree only once LKH-3's scale is divided out, that scale is added as `stated_scale`.
    """
    if text is None or not math.isfinite(stated := float(text)):
        return {}
    if cost is None:
        return {"stated_cost": stated}
    allowed = _rounding(text, len(instance.names) - 1) + tolerance(instance)
    agrees = abs(stated - cost) <= allowed
    if not agrees and (scale := _lkh_scale(instance, stated, cost)):
        return {"stated_cost": stated / scale, "cost_agrees": True, "stated_scale": scale}
    return {"stated_cost": stated, "cost_agrees": agrees}
