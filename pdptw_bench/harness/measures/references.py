"""Each instance's reference, and the claims that the trials of a run refute."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pdptw_bench.certificates.referee import REFEREE
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.harness.store.stored_run import StoredRun
from pdptw_bench.solving.claims import beats


@dataclass(frozen=True)
class Reference:
    """What is known of an instance. The optimum lies in [bound, cost]."""

    kind: Literal["optimal", "best-known", "infeasible", "unknown"]
    cost: float | None
    bound: float | None
    tolerance: float
    false_claims: tuple[str, ...]
    provers: frozenset[str] = frozenset()  # the solvers that have shown the bound

    @property
    def verified(self) -> bool:
        """Whether the checker has confirmed that the cost is optimal, or that there is no route."""
        return REFEREE.name in self.provers and self.kind in ("optimal", "infeasible")

    @property
    def proved(self) -> bool:
        """Whether the cost is a proved optimum. This is False for a proved infeasibility."""
        return self.kind == "optimal"

    def reached_by(self, cost: float | None) -> bool:
        """Whether a cost is no worse than the reference, within the tolerance."""
        return cost is not None and self.cost is not None and cost - self.cost <= self.tolerance

    def gap(self, cost: float | None) -> float | None:
        """Return 100 * (cost - reference) / reference, or 0 if the cost reaches the reference.

        The gap is None if either is missing, or if the cost is above a reference of 0.
        """
        if self.reached_by(cost):
            return 0.0
        if cost is None or not self.cost:
            return None
        return 100 * (cost - self.cost) / self.cost


class _Claims(NamedTuple):
    """The best cost and bound that one solver, or the shipped reference, has for an instance."""

    label: str
    prover: str | None  # the solver's name if it is built in; only such solvers' bounds are trusted
    scored: bool
    cost: float | None
    bound: float | None  # infinite if it called the instance infeasible
    refuted: str | None = None  # the reason, if the judge refuted a claim within one trial


def _claims(run: StoredRun, instance: InstanceFacts) -> Iterator[_Claims]:
    """Yield the claims of the shipped reference, and of each solver with trials on the instance."""
    if known := instance.shipped:
        bound = math.inf if known.proved and known.cost is None else known.bound
        source = REFEREE.name if known.verified else "dp"
        yield _Claims("the shipped reference", source, False, known.cost, bound)
    columns = (
        "count(*), min(cost), max(bound), max(status = 'infeasible'), "
        "min(CASE status WHEN 'false-claim' THEN reason END)"
    )
    for solver in [*run.referees, *run.solvers]:
        trials, cost, bound, infeasible, refuted = run.select(columns, instance, solver).fetchone()
        if trials:
            bound = math.inf if infeasible else bound
            prover = solver.name if solver.built_in else None
            yield _Claims(solver.label, prover, solver.scored, cost, bound, refuted)


def reference_of(run: StoredRun, instance: InstanceFacts) -> Reference:
    """Return an instance's reference, with the false claims that were made about it.

    Its cost is that of the best judged route of any solver. Its bound is the best unrefuted one
    that is shipped or comes from a built-in solver.
    """
    claims = list(_claims(run, instance))
    routes = [(claim.cost, claim.label) for claim in claims if claim.cost is not None]
    cost, finder = min(routes, key=lambda route: route[0], default=(None, ""))
    bounds = []
    false_claims = []
    for label, prover, _, _, bound, refuted in claims:
        if refuted:
            false_claims.append(f"{label}: {refuted}")
        elif beats(cost, bound, instance.tolerance):
            claim = "called it infeasible" if bound == math.inf else f"claimed the bound {bound}"
            false_claims.append(f"{label} {claim}, yet {finder} has a route of cost {cost}")
        elif bound is not None and prover:
            bounds.append((bound, prover))
    bound = max((value for value, _ in bounds), default=None)
    provers = frozenset(prover for value, prover in bounds if value == bound)
    rest = (instance.tolerance, tuple(false_claims), provers)
    if bound == math.inf:
        return Reference("infeasible", None, None, *rest)
    if cost is not None and bound is not None and bound >= cost:
        return Reference("optimal", cost, cost, *rest)
    if all(claim.cost is None or claim.scored for claim in claims):
        # Scored routes alone make no reference, since they would be measured against themselves.
        return Reference("unknown", None, bound, *rest)
    return Reference("best-known", cost, bound, *rest)
