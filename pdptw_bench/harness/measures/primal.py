"""The primal integral of the DIMACS challenge: one number for how good a solver is, how soon."""

from collections.abc import Sequence
from typing import NamedTuple

from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.store.records import Trial

CAP = 10.0  # the largest gap that counts, in percent, as the challenge defines it


class Curve(NamedTuple):
    """A trial's gap in percent against the wall clock.

    The gap is at most `CAP`, and equals `CAP` before the first route.
    """

    walls: Sequence[float]
    gaps: Sequence[float]
    time_limit: float

    def average(self) -> float:
        """Return the mean gap from time 0 to the time limit. A later route changes nothing."""
        total = 0.0
        since = 0.0  # when the present gap began
        held = CAP  # the present gap
        for wall, gap in zip(self.walls, self.gaps, strict=True):
            if wall < self.time_limit:
                total += held * (wall - since)
                since = wall
                held = gap
        return (total + held * (self.time_limit - since)) / self.time_limit


def curve_of(trial: Trial, reference: Reference) -> Curve | None:
    """Return a trial's curve, or None if it lacks a reference route or stored wall times."""
    if reference.cost is None or (walls := trial.walls) is None:
        return None
    gaps = (reference.gap(step.cost) for step in trial.improvements)
    return Curve(
        walls, [CAP if gap is None else min(gap, CAP) for gap in gaps], trial.solver.time_limit
    )


def primal_integral(trial: Trial, reference: Reference) -> float | None:
    """Return a trial's primal integral, or None if it has no curve."""
    curve = curve_of(trial, reference)
    return curve.average() if curve else None
