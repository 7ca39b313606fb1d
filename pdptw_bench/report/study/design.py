"""Recognise the paper's experiment in a run, and select from its trials."""

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.statistics.observations import Trials, grouped
from pdptw_bench.harness.statistics.runtimes import Floats
from pdptw_bench.harness.store.records import SolverFacts, Trial
from pdptw_bench.harness.store.stored_run import StoredRun

ALGORITHMS = ("ga", "fcga")
CROSSOVERS = ("ox", "uox", "mx1", "mx2")
MERGE = ("mx1", "mx2")
SUITABLE = ("uox", *MERGE)
"""The crossovers that the paper goes on with after its Table 1."""


def setting(solver: SolverFacts) -> tuple[float, str]:
    return solver.settings["rate"], solver.settings["mutation"]


def _cell(trial: Trial) -> tuple[str, str, int]:
    return trial.solver.name, trial.solver.settings["crossover"], trial.instance.requests


class Study:
    """A cell is one algorithm with one crossover at one size. It pools the rates and mutations."""

    def __init__(self, trials: Trials) -> None:
        self._cells = grouped(trials, _cell)
        self.sizes = sorted({size for _, _, size in self._cells})

    def cell(self, algorithm: str, crossover: str, size: int) -> Trials:
        return self._cells[algorithm, crossover, size]

    def select(
        self,
        algorithms: Iterable[str] = ALGORITHMS,
        crossovers: Iterable[str] = CROSSOVERS,
        size: int | None = None,
    ) -> Trials:
        cells = product(algorithms, crossovers, [size] if size else self.sizes)
        return [trial for cell in cells for trial in self._cells[cell]]

    def reference(self, size: int) -> Reference:
        return self.cell("ga", "ox", size)[0].reference

    def pooled(self) -> dict[str, Trials]:
        return {
            f"{algorithm} {crossover}".upper(): self.select([algorithm], [crossover])
            for crossover, algorithm in product(CROSSOVERS, ALGORITHMS)
        }


def study_of(run: StoredRun, trials: Trials) -> Study | None:
    """The study, if a run has its shape: one generated instance a size, and GA and FCGA with every
    crossover under the same rates and mutations, each of them traced on every instance."""
    if not trials or not all(s.built_in and s.name in ALGORITHMS for s in run.solvers):
        return None
    sizes = {instance.requests for instance in run.instances if instance.generated}
    grid = {(s.name, s.settings["crossover"], setting(s)) for s in run.solvers}
    cells = len(ALGORITHMS) * len(CROSSOVERS) * len(set(map(setting, run.solvers)))
    if len(sizes) != len(run.instances) or not len(run.solvers) == len(grid) == cells:
        return None
    groups = grouped(trials, lambda trial: (trial.instance, trial.solver)).values()
    traced = sum(any(one.trial.samples for one in group) for group in groups)
    return Study(trials) if traced == len(sizes) * cells else None


class Trace(NamedTuple):
    generations: Floats
    best: Floats
    mean: Floats


def mean_trace(trials: Trials) -> Trace:
    """The trials' sampled fitness, averaged. One that ended early keeps its last values."""
    traces = [np.array(samples).T for one in trials if (samples := one.trial.samples)]
    grid = max((trace[0] for trace in traces), key=lambda generations: generations[-1])
    best, mean = (
        np.mean([np.interp(grid, trace[0], trace[row]) for trace in traces], axis=0)
        for row in (1, 2)
    )
    return Trace(grid, best, mean)
