"""The primal integral of the DIMACS challenge: one number for how good a solver is, how soon."""

from collections.abc import Sequence
from typing import NamedTuple

from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.store.records import Trial

CAP = 10.0


class Curve(NamedTuple):
    """A trial's gap in percent against the wall clock: at most `CAP`, and that before any route."""

    walls: Sequence[float]
    gaps: Sequence[float]
    time_limit: float

    def average(self) -> float:
        """From the start to the time limit. A route that came later changes nothing."""
        total, since, held = 0.0, 0.0, CAP
        for wall, gap in zip(self.walls, self.gaps, strict=True):
            if wall < self.time_limit:
                total, since, held = total + held * (wall - since), wall, gap
        return (total + held * (self.time_limit - since)) / self.time_limit


def curve_of(trial: Trial, reference: Reference) -> Curve | None:
    """None without a reference route, or for a trial stored without its wall clock."""
    if reference.cost is None or (walls := trial.walls) is None:
        return None
    gaps = (reference.gap(step.cost) for step in trial.improvements)
    return Curve(
        walls, [CAP if gap is None else min(gap, CAP) for gap in gaps], trial.solver.time_limit
    )


def primal_integral(trial: Trial, reference: Reference) -> float | None:
    curve = curve_of(trial, reference)
    return curve.average() if curve else None
