"""Match the trials of two runs: the same instance, solver label and trial number."""

from dataclasses import replace
from typing import NamedTuple

from pdptw_bench.harness.measures.primal import Curve, curve_of
from pdptw_bench.harness.measures.references import Reference, reference_of
from pdptw_bench.harness.store.records import InstanceFacts, SolverFacts, Trial
from pdptw_bench.harness.store.stored_run import StoredRun


class Side(NamedTuple):
    """One trial of a pair, reduced to what the comparison of two runs needs."""

    feasible: bool
    failed: bool
    gap: float | None  # to the better of the two runs' references
    cpu_seconds: float | None
    cut_short: bool  # whether it ran to its time limit, so that another run might get further
    processor: str | None = None
    curve: Curve | None = None
    overran: bool = False


Pair = tuple[Side, Side]
"""A trial of the old run, and the matching trial of the new run."""


def match_instances(old: StoredRun, new: StoredRun) -> list[tuple[InstanceFacts, InstanceFacts]]:
    """Pair the two runs' instances by content and objective, whatever they are called."""
    before, after = ({(i.digest, i.objective): i for i in run.instances} for run in (old, new))
    return [(before[key], instance) for key, instance in after.items() if key in before]


def match_solvers(old: StoredRun, new: StoredRun) -> list[tuple[SolverFacts, SolverFacts]]:
    """Pair the two runs' solvers by label. If each run has one solver, any labels match."""
    if len(old.solvers) == len(new.solvers) == 1:
        return [(old.solvers[0], new.solvers[0])]
    before = {solver.label: solver for solver in old.solvers}
    return [(before[solver.label], solver) for solver in new.solvers if solver.label in before]


class Lack(NamedTuple):
    """A count of the instances on which a solver has trials in the old run, and none in the new."""

    solver: str
    missing: int
    instances: int  # all those on which it has trials in the old run


def lacking(old: StoredRun, new: StoredRun) -> list[Lack]:
    """List the old run's solvers that lack some of their instances in the new run."""

    def tried(run: StoredRun, solver: SolverFacts | None) -> set[tuple[str, str]]:
        """Return the digest and objective of each instance that a solver has a trial on."""
        return {
            (instance.digest, instance.objective)
            for instance in run.instances
            if solver and run.select("1", instance, solver, "LIMIT 1").fetchone()
        }

    successors = dict(match_solvers(old, new))
    lacks = []
    for solver in old.solvers:
        before = tried(old, solver)
        if missing := before - tried(new, successors.get(solver)):
            lacks.append(Lack(solver.label, len(missing), len(before)))
    return lacks


def _side(trial: Trial, reference: Reference) -> Side:
    """Return what a comparison needs to know of a trial."""
    return Side(
        feasible=trial.cost is not None,
        failed=trial.failed,
        gap=reference.gap(trial.cost),
        cpu_seconds=trial.cpu_seconds,
        cut_short=trial.cut_short,
        processor=trial.processor,
        curve=curve_of(trial, reference),
        overran=trial.overran,
    )


def pair_trials(
    old: StoredRun, new: StoredRun
) -> dict[tuple[SolverFacts, SolverFacts], list[Pair]]:
    """Return the pairs of matching trials, for each pair of an old and a new solver."""
    pairs: dict[tuple[SolverFacts, SolverFacts], list[Pair]]
    pairs = {solvers: [] for solvers in match_solvers(old, new)}
    for instances in match_instances(old, new):
        references = list(map(reference_of, (old, new), instances))
        costs = [reference.cost for reference in references if reference.cost is not None]
        reference = replace(references[0], cost=min(costs, default=None))
        for solvers, found in pairs.items():
            before, after = (
                {trial.number: _side(trial, reference) for trial in run.trials(instance, solver)}
                for run, instance, solver in zip((old, new), instances, solvers, strict=True)
            )
            found += [(before[number], side) for number, side in after.items() if number in before]
    return pairs
