"""Each instance's reference, and the claims that the trials of a run refute."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.harness.store.stored_run import StoredRun


@dataclass(frozen=True)
class Reference:
    """What is known of an instance. The optimum lies in [bound, cost]."""

    kind: Literal["optimal", "best-known", "infeasible", "unknown"]
    cost: float | None
    bound: float | None
    tolerance: float
    false_claims: tuple[str, ...]

    @property
    def proved(self) -> bool:
        return self.kind == "optimal"

    def reached_by(self, cost: float | None) -> bool:
        return cost is not None and self.cost is not None and cost - self.cost <= self.tolerance

    def gap(self, cost: float | None) -> float | None:
        """Percent above the reference. None without a cost, or above a reference of 0."""
        if self.reached_by(cost):
            return 0.0
        if cost is None or not self.cost:
            return None
        return 100 * (cost - self.cost) / self.cost


class _Claims(NamedTuple):
    label: str
    trusted: bool  # its bounds are ours
    scored: bool
    cost: float | None
    bound: float | None  # infinite if it called the instance infeasible
    refuted: str | None = None  # by the judge, within one trial


def _claims(run: StoredRun, instance: InstanceFacts) -> Iterator[_Claims]:
    if known := instance.shipped:
        bound = math.inf if known.proved and known.cost is None else known.bound
        yield _Claims("the shipped reference", True, False, known.cost, bound)
    columns = (
        "count(*), min(cost), max(bound), max(status = 'infeasible'), "
        "min(CASE status WHEN 'false-claim' THEN reason END)"
    )
    for solver in [*run.referees, *run.solvers]:
        trials, cost, bound, infeasible, refuted = run.select(columns, instance, solver).fetchone()
        if trials:
            bound = math.inf if infeasible else bound
            yield _Claims(solver.label, solver.built_in, solver.scored, cost, bound, refuted)


def reference_of(run: StoredRun, instance: InstanceFacts) -> Reference:
    """The best judged route of any solver, and the best unrefuted bound of a built-in one."""
    claims = list(_claims(run, instance))
    routes = [(claim.cost, claim.label) for claim in claims if claim.cost is not None]
    cost, finder = min(routes, key=lambda route: route[0], default=(None, ""))
    bounds, false_claims = [], []
    for label, trusted, _, _, bound, refuted in claims:
        if refuted:
            false_claims.append(f"{label}: {refuted}")
        elif cost is not None and bound is not None and bound - cost > instance.tolerance:
            claim = "called it infeasible" if bound == math.inf else f"claimed the bound {bound}"
            false_claims.append(f"{label} {claim}, yet {finder} has a route of cost {cost}")
        elif bound is not None and trusted:
            bounds.append(bound)
    bound = max(bounds, default=None)
    rest = (instance.tolerance, tuple(false_claims))
    if bound == math.inf:
        return Reference("infeasible", None, None, *rest)
    if cost is not None and bound is not None and bound >= cost:
        return Reference("optimal", cost, cost, *rest)
    if all(claim.cost is None or claim.scored for claim in claims):
        return Reference("unknown", None, bound, *rest)  # against itself, no route has a gap
    return Reference("best-known", cost, bound, *rest)
