"""Limits on a solver's mean gap and hit ratio, for a test or a CI job to hold it to."""

import math
from dataclasses import dataclass
from numbers import Real

from pdptw_bench.harness.measures.metrics import Measures
from pdptw_bench.harness.measures.summary import summarise
from pdptw_bench.problem.errors import InputError, quoted

# The rounding error that is allowed in a mean, in percentage points. Without it a solver exactly at
# a limit could fail, and a large allowance would let a real miss pass.
_NOISE = 1e-9


@dataclass(frozen=True)
class Gate:
    """Limits on the mean gap and the hit ratio, both in percent as in a run's summary.

    None sets no limit. A solver with a fault never passes.
    """

    max_gap: float | None = None
    min_hit_ratio: float | None = None

    def __post_init__(self) -> None:
        limits = ("max gap", self.max_gap, math.inf), ("min hit ratio", self.min_hit_ratio, 100)
        for name, value, most in limits:
            if value is not None and not (isinstance(value, Real) and 0 <= float(value) <= most):
                allowed = f"from 0 to {most}" if most < math.inf else "from 0 up"
                raise InputError(f"expected a percentage {allowed}, not {quoted(value)}", name)

    def misses(self, rows: list[Measures]) -> list[str]:
        """List, in words, the ways in which one solver falls short on these instances."""
        total = summarise(rows)
        misses = []
        if failed := sum(row.failed for row in rows):
            misses.append(f"{failed:,} of its trials ended in a fault")
        if self.max_gap is not None:
            if not total.feasible:
                misses.append("its mean gap is unknown, since it has no route")
            elif total.mean_gap is None or total.in_mean_gap < total.feasible:
                misses.append("its mean gap is unknown, since a route has no reference")
            elif (gap := total.mean_gap.estimate) > self.max_gap + _NOISE:
                misses.append(f"its mean gap is {gap:.4g}%, above {self.max_gap:g}%")
        hits = 100 * total.hit_ratio.estimate if total.hit_ratio else 0
        if self.min_hit_ratio is not None and hits < self.min_hit_ratio - _NOISE:
            misses.append(
                f"its hit ratio is {math.floor(100 * hits) / 100:g}%, below {self.min_hit_ratio:g}%"
            )
        return misses
