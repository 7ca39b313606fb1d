"""This module words what a run's tables cannot say: of references, times and scored routes.

Scored routes are those that were made elsewhere and given to `score`.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from statistics import fmean

from pdptw_bench.certificates.referee import REFEREE
from pdptw_bench.harness.measures.metrics import Measures
from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.measures.summary import summarise
from pdptw_bench.harness.statistics.observations import mean_of
from pdptw_bench.harness.store.records import SolverFacts, Trial
from pdptw_bench.harness.store.stored_run import StoredRun
from pdptw_bench.problem.errors import counted
from pdptw_bench.report.cells import gap, number, percent, seconds

# A trial gets a remark if its CPU time / wall time is outside this range. A narrower range remarks
# on ordinary noise, and a wider one misses a busy machine or a parallel solver.
_LEAST_CORES, _MOST_CORES = 0.75, 1.5
_RULES = {
    "window": "a time window",
    "capacity": "the capacity",
    "precedence": "the order of a pickup and its delivery",
    "before": "an order that `before` asks for",
    "road": "a missing road",
    "missing": "a stop left out",
    "repeated": "a stop served twice",
    "unknown": "a stop that the instance lacks",
}


def _proofs(references: Iterable[Reference]) -> Iterator[str]:
    """Say how many references are proved, by whom, and how many the checker has verified."""

    def standing(proof: Reference) -> str:
        """Say that the checker has verified a reference, or else who has proved it."""
        provers = " and ".join(sorted(proof.provers))
        if len(proof.provers) == 1:
            provers += " alone"
        return "verified by the checker" if proof.verified else f"proved by {provers}"

    proofs = Counter(standing(one) for one in references if one.kind in ("optimal", "infeasible"))
    if proofs:
        yield f"Proofs: {', '.join(f'{count:,} {how}' for how, count in proofs.most_common())}."


def _cross_checks(run: StoredRun) -> Iterator[str]:
    """Say how many instances each cross-check of the references decided."""
    for referee in (solver for solver in run.referees if solver.role == "cross-check"):
        if statuses := [trial.status for trial in run.trials(solver=referee)]:
            decided = sum(status in ("optimal", "infeasible") for status in statuses)
            name = "the checker" if referee.name == REFEREE.name else referee.name
            share = f"{decided:,} of {counted(len(statuses), 'instance')}"
            yield f"Cross-check: {name} decided {share} within {referee.time_limit:g} s each."


def _references(run: StoredRun, measures: list[Measures]) -> Iterator[str]:
    """Say where the references come from, and how many instances lack a proof or a route."""
    references = {row.instance: row.reference for row in measures}
    if shipped := [instance.shipped for instance in run.instances if instance.shipped]:
        proved = sum(known.proved for known in shipped)
        share = f"{len(shipped):,} of {counted(len(run.instances), 'instance')}"
        yield f"Shipped references: {share}, {proved:,} of them proved."
    yield from _proofs(references.values())
    yield from _cross_checks(run)
    kinds = Counter(reference.kind for reference in references.values())
    if count := kinds["best-known"]:
        yield f"Not proved: {counted(count, 'instance')}, with gaps to the best known route."
    if count := kinds["infeasible"]:
        yield f"Proved to have no feasible route: {counted(count, 'instance')}."
    if count := kinds["unknown"]:
        yield f"Without a reference, and so without a gap: {counted(count, 'instance')}."


def _mean_gap(rows: list[Measures]) -> str:
    """Format the mean, over the instances, of the gap of each one's best route."""
    return gap(mean_of(row.best_gap for row in rows))


def _gaps(rows: list[Measures]) -> Iterator[str]:
    """Give the mean gap to proved optima, and apart from it the mean gap on open instances.

    On an open instance, the true gap lies between the gaps to the best known cost and to the bound.
    """
    if proved := [row for row in rows if row.reference.proved]:
        total = summarise(proved)
        yield (
            f"Against proved optima, the mean gap is {_mean_gap(proved)}% and "
            f"{total.optimal:,} of {len(proved):,} {'is' if total.optimal == 1 else 'are'} optimal."
        )
    if unproved := [row for row in rows if row.reference.kind == "best-known"]:
        best = sum(row.at_reference > 0 for row in unproved)
        bound_gaps = [
            replace(row.reference, cost=row.reference.bound).gap(row.best) for row in unproved
        ]
        most = "" if None in bound_gaps else f" and at most {gap(mean_of(bound_gaps))}%"
        yield (
            f"On {counted(len(unproved), 'open instance')} it is at least "
            f"{_mean_gap(unproved)}%{most}; on {best:,}, no better route is known."
        )


def _verdict(label: str, rows: list[Measures]) -> str:
    """Say how many of a solver's scored routes are feasible, and give their mean cost and gap."""
    feasible = [row for row in rows if row.feasible]
    routes = sum(row.trials for row in rows)
    good = sum(row.feasible for row in rows)
    mean = number(mean_of(row.best for row in feasible), 5)
    if routes == len(rows):
        share = f"{good:,} of {counted(routes, 'route')} feasible"
        verdict = f"{label}: {share}, a hit ratio of {percent(good / routes)}%."
        cost = f"Their mean cost is {mean}."
    else:
        failed = len(rows) - len(feasible)
        verdict = (
            f"{label}: {routes:,} routes for {counted(len(rows), 'instance')}. Infeasible: "
            f"{percent(1 - good / routes)}% of the routes ({routes - good:,}), and "
            f"{percent(failed / len(rows))}% of the instances ({failed:,}) have no feasible one."
        )
        cost = f"Taking the best route of each instance, the mean cost is {mean}."
    return " ".join([verdict, cost, *_gaps(feasible)]) if feasible else verdict


def _scored(solver: SolverFacts, rows: list[Measures]) -> Iterator[str]:
    """Give the verdict on scored routes under each objective, and say if they have no time."""
    objectives = dict.fromkeys(row.instance.objective for row in rows)
    for objective in objectives:
        label = f"{solver.label}, {objective}" if len(objectives) > 1 else solver.label
        yield _verdict(label, [row for row in rows if row.instance.objective == objective])
    if not any(row.timed for row in rows):
        yield f"No time was stated for {solver.label}."


def _broken_rules(solver: SolverFacts, trials: list[Trial]) -> Iterator[str]:
    """Say which rules a solver's scored routes break, and how often."""
    if faulty := [trial for trial in trials if trial.cost is None]:
        rules = Counter(rule for trial in faulty for rule in trial.stats.get("broken", [""]))
        listed = (f"{_RULES.get(rule, 'no route')} in {n:,}" for rule, n in rules.most_common())
        first = f"First on {faulty[0].instance.name}: {faulty[0].reason}."
        yield f"What {solver.label} breaks: {', '.join(listed)}. {first}"


def _stated_costs(solver: SolverFacts, trials: list[Trial]) -> Iterator[str]:
    """Say whether the judge agrees with the costs that are stated with scored routes."""
    checked = [(trial, stats) for trial in trials if "cost_agrees" in (stats := trial.stats)]
    wrong = [(trial, stats["stated_cost"]) for trial, stats in checked if not stats["cost_agrees"]]
    if wrong:
        trial, stated = wrong[0]
        scaled = all(abs(100 * said - (one.cost or 0)) < said / 10 for one, said in wrong)
        hint = ", which are a hundredth of its own" if scaled else ""
        yield (
            f"The judge disagrees with {len(wrong):,} of the {len(checked):,} costs that "
            f"{solver.label} states{hint}. First on "
            f"{trial.instance.name}: {number(stated, 6)} stated, {number(trial.cost, 6)} judged. "
            "Every figure here uses the judge's."
        )
    elif checked:
        whose = solver.label
        if any("stated_scale" in stats for _, stats in checked):
            whose += ", once divided by LKH-3's SCALE"
        yield f"The judge agrees with the stated cost of each feasible route of {whose}."


def share_of_a_core(solver: SolverFacts, rows: list[Measures]) -> Iterator[str]:
    """Say if a solver's trials that ran to the time limit had much less or more than one core.

    A reader takes a time limit to mean so many seconds of one core.
    """
    cores = [used for row in rows for used in row.cores]
    limit = solver.time_limit
    starved = [used for used in cores if used < _LEAST_CORES]
    parallel = [used for used in cores if used > _MOST_CORES]
    causes = "the machine was busy, or the solver waited", "it runs in parallel"
    for odd, cause in zip((starved, parallel), causes, strict=True):
        if odd:
            mean = fmean(odd)
            got = f"only {mean:.0%} of a core" if odd is starved else f"{mean:.1f} cores"
            yield (
                f"{solver.label} had {got} in {counted(len(odd), 'trial')} that ran to the time "
                f"limit: {cause}. Its {limit:g} s were {seconds(mean * limit)} s of CPU time."
            )


def _timing(solver: SolverFacts, rows: list[Measures]) -> Iterator[str]:
    """Say if a solver did not have one core, overran its limit, or could not be timed."""
    yield from share_of_a_core(solver, rows)
    if late := sum(row.late for row in rows):
        overran = f"{solver.label} overran its {solver.time_limit:g} s in {counted(late, 'trial')}"
        yield f"{overran}. Late routes count, except in the primal integral."
    if any(row.timed < row.trials - row.failed for row in rows):
        yield f"This system cannot tell the CPU time of the processes that {solver.label} started."


def _start(solver: SolverFacts, rows: list[Measures]) -> Iterator[str]:
    """Say in how many trials a library added nothing to the start route that we gave it."""
    if count := sum(row.only_start for row in rows):
        trials = f"{count:,} of {counted(sum(row.trials for row in rows), 'trial')}"
        yield f"In {trials}, the cost shown for {solver.label} is that of our own start route."


def remarks(run: StoredRun, measures: list[Measures]) -> Iterator[str]:
    """Yield every remark on a run: first on its references, and then on each solver."""
    yield from _references(run, measures)
    for solver in run.solvers:
        rows = [row for row in measures if row.solver is solver and row.trials]
        if run.is_partial(solver) and (lacking := len(run.instances) - len(rows)):
            yield f"{solver.label} has no entry for {counted(lacking, 'instance')}."
        if not solver.scored:
            yield from _timing(solver, rows)
            yield from _start(solver, rows)
        else:
            trials = list(run.trials(solver=solver))
            yield from _scored(solver, rows)
            yield from _broken_rules(solver, trials)
            yield from _stated_costs(solver, trials)
