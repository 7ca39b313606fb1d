"""What a run is to do: instances times solvers times trials."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from pdptw_bench.harness.running.recipe import Recipe
from pdptw_bench.harness.store.records import InstanceFacts, Outcome, SolverFacts
from pdptw_bench.problem.instance import Instance
from pdptw_bench.solving.finding.spec import Spec


class PlannedInstance(NamedTuple):
    """An instance of a plan, under one objective."""

    key: str  # a stored trial is reused only if its instance's key and its solver's key match
    facts: InstanceFacts
    build: Callable[[], Instance]  # built on demand: ten thousand would not fit in memory at once


class PlannedSolver(NamedTuple):
    """A solver of a plan, with its settings, its budget and the recipe that a worker needs."""

    key: str
    facts: SolverFacts
    spec: Spec
    recipe: Recipe
    labelled: bool = False  # whether the user chose its label

    def is_same_as(self, other: "PlannedSolver") -> bool:
        """Whether both are the same built-in solver, apart from their labels and budgets."""
        mine, theirs = self.facts, other.facts
        same_code = (mine.name, mine.version) == (theirs.name, theirs.version)
        return same_code and mine.built_in and mine.settings == theirs.settings


class Scored(NamedTuple):
    """Judged routes that were made elsewhere: one or several for each instance of the plan."""

    key: str
    facts: SolverFacts
    outcomes: list[list[Outcome]]


@dataclass(frozen=True)
class Plan:
    """All that a run is to do: its instances, its solvers, and the references and cross-checks."""

    name: str
    description: str
    seed: int
    report: bool
    instances: list[PlannedInstance]
    solvers: list[PlannedSolver]
    reference: PlannedSolver
    to_prove: list[PlannedInstance]  # the instances that the reference solver gets
    cross_checks: tuple[PlannedSolver, ...] = ()
    scored: Scored | None = None  # if given, the plan adds to what its folder shows
    command: str = ""  # the command line that asks for this plan
    suite_file: bytes = b""  # the content of its suite, if it has one

    @property
    def provers(self) -> list[PlannedSolver]:
        """The plan's solvers that are the same as the reference solver, and may save it work."""
        return [solver for solver in self.solvers if solver.is_same_as(self.reference)]

    @property
    def everyone(self) -> list[PlannedSolver]:
        """The reference solver, the compared solvers and the cross-checks, in that order."""
        return [self.reference, *self.solvers, *self.cross_checks]

    def trials_by_instance(self, solver: PlannedSolver) -> dict[str, int]:
        """Return the number of trials that a solver is to have, by the key of each instance."""
        instances = self.to_prove if solver is self.reference else self.instances
        return {key: facts.trials_of(solver.facts) for key, facts, _ in instances}
