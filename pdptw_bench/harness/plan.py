"""What a run is to do: instances times solvers times trials."""

from dataclasses import dataclass
from typing import NamedTuple

from pdptw_bench.harness.running.recipe import Recipe
from pdptw_bench.harness.store.records import InstanceFacts, SolverFacts
from pdptw_bench.problem.instance import Instance
from pdptw_bench.solving.finding.spec import Spec


class PlannedInstance(NamedTuple):
    key: str  # trials are reused only under the same keys
    facts: InstanceFacts
    instance: Instance


class PlannedSolver(NamedTuple):
    key: str
    facts: SolverFacts
    spec: Spec
    recipe: Recipe


@dataclass(frozen=True)
class Plan:
    name: str
    description: str
    seed: int
    report: bool
    instances: list[PlannedInstance]
    solvers: list[PlannedSolver]
    reference: PlannedSolver
    cross_check: PlannedSolver | None

    @property
    def everyone(self) -> list[PlannedSolver]:
        return [self.reference, *self.solvers, *filter(None, [self.cross_check])]
