"""The measures of a solver, on one instance and across several. docs/metrics.md defines them."""

from collections.abc import Iterable
from dataclasses import dataclass

from pdptw_bench.harness.measures.primal import primal_integral
from pdptw_bench.harness.measures.references import Reference, reference_of
from pdptw_bench.harness.statistics.observations import mean_of
from pdptw_bench.harness.store.records import FAILURES, InstanceFacts, SolverFacts
from pdptw_bench.harness.store.stored_run import StoredRun


@dataclass(frozen=True)
class Measures:
    """One solver on one instance. `mean` is over the `feasible` trials only."""

    instance: InstanceFacts
    solver: SolverFacts
    reference: Reference
    trials: int  # finished ones, failures included
    feasible: int
    failed: int
    late: int  # trials that answered well after their time limit
    best: float | None
    mean: float | None
    at_own_best: int  # the paper's appearance count
    at_reference: int
    cpu_seconds: float | None  # the mean of the trials that have one
    primal_integral: float | None  # the mean

    @property
    def best_gap(self) -> float | None:
        return self.reference.gap(self.best)

    @property
    def mean_gap(self) -> float | None:
        return self.reference.gap(self.mean)

    @property
    def hit_ratio(self) -> float | None:
        return self.feasible / self.trials if self.trials else None


@dataclass(frozen=True)
class Summary:
    """One solver across instances, each of which weighs the same in the gaps and the time."""

    instances: int
    solved: int  # instances with a feasible trial: the gaps are means over these
    proved: int  # instances whose optimum is proved
    optimal: int  # those of them where a trial reached it
    trials: int
    feasible: int
    with_reference: int  # trials on instances that have a reference route
    at_reference: int
    best_gap: float | None
    mean_gap: float | None
    cpu_seconds: float | None
    primal_integral: float | None
    late: int
    failed: int


def measure(
    run: StoredRun, instance: InstanceFacts, solver: SolverFacts, reference: Reference
) -> Measures:
    """Summed by SQLite, so that memory does not grow with the trials."""

    def count(condition: str, *args: object) -> int:
        return run.select("count(*)", instance, solver, f"AND {condition}", *args).fetchone()[0]

    columns = f"count(*), count(cost), total(status IN {FAILURES}), min(cost), avg(cost), "
    row = run.select(columns + "avg(cpu_seconds)", instance, solver).fetchone()
    trials, feasible, failed, best, mean, cpu_seconds = row
    timed = () if solver.scored else run.trials(instance, solver)
    return Measures(
        instance,
        solver,
        reference,
        trials=trials,
        feasible=feasible,
        failed=int(failed),
        late=0 if solver.scored else count("wall_seconds > ?", solver.latest_answer),
        best=best,
        mean=mean,
        at_own_best=count("cost - ? <= ?", best, instance.tolerance),
        at_reference=count("cost - ? <= ?", reference.cost, instance.tolerance),
        cpu_seconds=cpu_seconds,
        primal_integral=mean_of(primal_integral(trial, reference) for trial in timed),
    )


def measure_all(run: StoredRun) -> list[Measures]:
    """By instance, then by solver."""
    references = {instance: reference_of(run, instance) for instance in run.instances}
    return [
        measure(run, instance, solver, reference)
        for instance, reference in references.items()
        for solver in run.solvers
    ]


def summarise(measures: Iterable[Measures]) -> Summary:
    rows = [row for row in measures if row.trials]
    return Summary(
        instances=len(rows),
        solved=sum(row.feasible > 0 for row in rows),
        proved=sum(row.reference.proved for row in rows),
        optimal=sum(row.reference.proved and row.at_reference > 0 for row in rows),
        trials=sum(row.trials for row in rows),
        feasible=sum(row.feasible for row in rows),
        with_reference=sum(row.trials for row in rows if row.reference.cost is not None),
        at_reference=sum(row.at_reference for row in rows),
        best_gap=mean_of(row.best_gap for row in rows),
        mean_gap=mean_of(row.mean_gap for row in rows),
        cpu_seconds=mean_of(row.cpu_seconds for row in rows),
        primal_integral=mean_of(row.primal_integral for row in rows),
        late=sum(row.late for row in rows),
        failed=sum(row.failed for row in rows),
    )
