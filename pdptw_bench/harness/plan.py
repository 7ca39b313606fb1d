"""What a run is to do: instances times solvers times trials."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from pdptw_bench.harness.running.recipe import Recipe
from pdptw_bench.harness.store.records import InstanceFacts, Outcome, SolverFacts
from pdptw_bench.problem.instance import Instance
from pdptw_bench.solving.finding.spec import Spec


class PlannedInstance(NamedTuple):
    key: str  # trials are reused only under the same keys
    facts: InstanceFacts
    build: Callable[[], Instance]  # ten thousand would not fit in memory at once


class PlannedSolver(NamedTuple):
    key: str
    facts: SolverFacts
    spec: Spec
    recipe: Recipe
    labelled: bool = False  # by the user

    def is_same_as(self, other: "PlannedSolver") -> bool:
        """Apart from its label and its budget."""
        mine, theirs = self.facts, other.facts
        same_code = (mine.name, mine.version) == (theirs.name, theirs.version)
        return same_code and mine.built_in and mine.settings == theirs.settings


class Scored(NamedTuple):
    """Routes that were made elsewhere, judged: one or several for each instance of the plan."""

    key: str
    facts: SolverFacts
    outcomes: list[list[Outcome]]


@dataclass(frozen=True)
class Plan:
    name: str
    description: str
    seed: int
    report: bool
    instances: list[PlannedInstance]
    solvers: list[PlannedSolver]
    reference: PlannedSolver
    to_prove: list[PlannedInstance]  # those that the reference solver gets
    cross_checks: tuple[PlannedSolver, ...] = ()
    scored: Scored | None = None  # with these, the plan adds to what its folder shows
    command: str = ""  # that asks for this plan
    suite_file: bytes = b""  # the content of its suite, if it has one

    @property
    def provers(self) -> list[PlannedSolver]:
        """The solvers that are the reference solver itself, and so may save it its work."""
        return [solver for solver in self.solvers if solver.is_same_as(self.reference)]

    @property
    def everyone(self) -> list[PlannedSolver]:
        return [self.reference, *self.solvers, *self.cross_checks]

    def trials_by_instance(self, solver: PlannedSolver) -> dict[str, int]:
        instances = self.to_prove if solver is self.reference else self.instances
        return {key: facts.trials_of(solver.facts) for key, facts, _ in instances}
