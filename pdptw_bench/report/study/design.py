"""This module recognises the paper's experiment in a run, or ours on operators.

It also selects the trials that each table and claim needs.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import product

from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.statistics.observations import Observation, Trials, grouped
from pdptw_bench.harness.store.records import InstanceFacts, SolverFacts, Trial
from pdptw_bench.harness.store.stored_run import StoredRun

ALGORITHMS = ("ga", "fcga")
CROSSOVERS = ("ox", "uox", "mx1", "mx2")
MERGE = ("mx1", "mx2")
SUITABLE = ("uox", *MERGE)
"""These are the crossovers that the paper goes on with after its Table 1."""
UNIFORM = ("ox", "ox2", "uox", "pmx", "cycle", "edge")
"""These crossovers ignore the instance, unlike the greedy `MERGE`, which its windows steer."""


def crossover_name(crossover: object) -> str:
    """Return a crossover's name in capitals. A user's, which has other signs too, is unchanged."""
    return str(crossover).upper() if str(crossover).isalnum() else str(crossover)


def setting(solver: SolverFacts) -> tuple[float, str]:
    """Return a solver's crossover rate and mutation."""
    return solver.settings["rate"], solver.settings["mutation"]


def _cell(trial: Trial) -> tuple[str, str, InstanceFacts]:
    """Return the cell that a trial belongs to: its algorithm, crossover and instance."""
    return trial.solver.name, trial.solver.settings["crossover"], trial.instance


def _effort(solver: SolverFacts) -> int:
    """Return generations * family: the children for each member of the population.

    It is 0 if the generations have no limit of their own.
    """
    return (solver.settings["generations"] or 0) * solver.settings.get("family", 1)


class Study:
    """A study holds the trials of GA and FCGA with each crossover on each instance.

    They are pooled over the rates and mutations. `main` has both algorithms at their least effort,
    `equal` has GA with as many evaluations as FCGA, and `long` has both for so many generations
    that they should have settled.
    """

    def __init__(self, main: Trials, equal: Trials = (), long: Trials = ()) -> None:
        self._main = main
        self._equal = equal
        self._long = long
        self._cells = grouped(main, _cell)
        self._long_cells = grouped(long, _cell)
        counts = Counter(one.trial.instance for one in main)
        self.instances = list(counts)
        self.sizes = sorted({instance.requests for instance in counts})
        # Of each size, the first instance with the most trials is entered last, and so stays.
        self._tabled = {one.requests: one for one, _ in reversed(counts.most_common())}
        found = dict.fromkeys(crossover for _, crossover, _ in self._cells)
        self.is_of_operators = found.keys() >= {*UNIFORM, *MERGE}
        self.crossovers = tuple(found) if self.is_of_operators else CROSSOVERS
        self.by_evaluations = False  # whether convergence is timed in evaluations, not generations

    def is_tabled(self, instance: InstanceFacts) -> bool:
        """Whether the tables show this instance: the first of its size with the most trials."""
        return self._tabled[instance.requests] == instance

    def cell(self, algorithm: str, crossover: str, size: int) -> Trials:
        """Return the trials of an algorithm and crossover on the tabled instance of a size."""
        return self._cells[algorithm, crossover, self._tabled[size]]

    def reference(self, size: int) -> Reference:
        """Return the reference of the tabled instance of a size."""
        return self.cell("ga", "ox", size)[0].reference

    def select(
        self,
        instance: InstanceFacts,
        algorithms: Iterable[str] = ALGORITHMS,
        crossovers: Iterable[str] = CROSSOVERS,
    ) -> Trials:
        """Return the main trials of these algorithms and crossovers on an instance."""
        cells = product(algorithms, crossovers, [instance])
        return [trial for cell in cells for trial in self._cells.get(cell, ())]

    def longest(self, instance: InstanceFacts, crossover: str) -> list[Trials]:
        """Return FCGA's trials and GA's, from the long runs if the instance has them for both."""
        cells = [(algorithm, crossover, instance) for algorithm in ("fcga", "ga")]
        long = all(cell in self._long_cells for cell in cells)
        return [(self._long_cells if long else self._cells).get(cell, ()) for cell in cells]

    def at_equal_effort(self) -> "Study | None":
        """Return the same study, but with a GA that has as many evaluations as FCGA.

        Return None unless that GA has timed trials on every instance with every crossover needed.
        """
        timed = [one for one in self._equal if one.trial.cpu_seconds is not None]
        needed = self.crossovers if self.is_of_operators else SUITABLE
        if len(grouped(timed, _cell)) < len(needed) * len(self.instances):
            return None
        fcga = [one for one in self._main if one.trial.solver.name == "fcga"]
        study = Study([*fcga, *self._equal], long=self._long)
        study.by_evaluations = True
        return study

    def pooled(self) -> dict[str, Trials]:
        """Group the trials under a label for each algorithm and crossover.

        GA at equal effort has labels of its own, and the long runs are left out.
        """
        pooled: dict[tuple[str, str, str], list[Observation]] = defaultdict(list)
        for trials, suffix in ((self._main, ""), (self._equal, ", equal effort")):
            for (algorithm, crossover, _), cell in grouped(trials, _cell).items():
                pooled[crossover, algorithm, suffix] += cell
        return {
            f"{algorithm.upper()} {crossover_name(crossover)}{suffix}": found
            for crossover, algorithm, suffix in product(
                self.crossovers, ALGORITHMS, ("", ", equal effort")
            )
            if (found := pooled[crossover, algorithm, suffix])
        }


def _part(solver: SolverFacts, least: dict[str, int]) -> str:
    """Return the part of the study that a solver belongs to: "main", "equal" or "long".

    `least` has each algorithm's least effort in the run.
    """
    effort = _effort(solver)
    if effort == least[solver.name]:
        return "main"
    return "equal" if solver.name == "ga" and effort == least["fcga"] else "long"


def study_of(run: StoredRun, trials: Trials) -> Study | None:
    """Return the run as a `Study` if it has the shape of one, and otherwise None.

    Its instances must be generated, with one width and one objective for each size. Its solvers
    must be GA and FCGA with every crossover under the same rates and mutations, and each must have
    samples of its fitness on every instance. The crossovers are the paper's four, or else all eight
    and any of the user's.
    """
    kinds = {(i.requests, i.generated and i.generated.width, i.objective) for i in run.instances}
    ours = {solver.name for solver in run.solvers} == {*ALGORITHMS}
    if not (ours and all(solver.is_genetic for solver in run.solvers)):
        return None
    crossovers = {solver.settings["crossover"] for solver in run.solvers}
    others = {(s.settings.get("penalty"), s.settings.get("fitness")) for s in run.solvers}
    if len(others) > 1 or not (crossovers == {*CROSSOVERS} or crossovers >= {*UNIFORM, *MERGE}):
        return None
    sizes = {instance.requests for instance in run.instances}
    if len(kinds) > len(sizes) or not all(instance.generated for instance in run.instances):
        return None
    least = {name: min(_effort(s) for s in run.solvers if s.name == name) for name in ALGORITHMS}
    part_of = {solver.label: _part(solver, least) for solver in run.solvers}
    main = [solver for solver in run.solvers if part_of[solver.label] == "main"]
    grid = {(s.name, s.settings["crossover"], setting(s)) for s in main}
    cells = len(ALGORITHMS) * len(crossovers) * len(set(map(setting, main)))
    parts = grouped(trials, lambda trial: part_of[trial.solver.label])
    groups = grouped(parts.get("main", ()), lambda trial: (trial.instance, trial.solver)).values()
    traced = sum(any(one.trial.samples for one in group) for group in groups)
    is_full_grid = len(main) == len(grid) == cells  # each combination has exactly one solver
    if not is_full_grid or traced != len(run.instances) * cells:
        return None
    long = [one for one in parts.get("long", ()) if one.trial.samples]
    return Study(parts["main"], parts.get("equal", ()), long)
