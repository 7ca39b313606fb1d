"""Where a run's references came from, and what the judge made of routes made elsewhere."""

from collections import Counter
from collections.abc import Iterator

from pdptw_bench.harness.measures.metrics import Measures, summarise
from pdptw_bench.harness.store.records import SolverFacts, Trial
from pdptw_bench.harness.store.stored_run import StoredRun
from pdptw_bench.report.terminal.columns import counted
from pdptw_bench.report.text import number

_RULES = {
    "window": "a time window",
    "capacity": "the capacity",
    "precedence": "the order of a pickup and its delivery",
    "road": "a missing road",
    "missing": "a stop left out",
    "repeated": "a stop served twice",
    "unknown": "a stop that the instance lacks",
}


def _references(run: StoredRun, measures: list[Measures]) -> Iterator[str]:
    references = {row.instance: row.reference for row in measures}
    if shipped := [instance.shipped for instance in run.instances if instance.shipped]:
        proved = sum(known.proved for known in shipped)
        share = f"{len(shipped):,} of {counted(len(run.instances), 'instance')}"
        yield f"References shipped with pdptw-bench: {share}, {proved:,} of them proved."
    kinds = Counter(reference.kind for reference in references.values())
    if count := kinds["best-known"]:
        yield f"Not proved: {counted(count, 'instance')}, with gaps to the best known route."
    if count := kinds["infeasible"]:
        yield f"Proved to have no feasible route: {counted(count, 'instance')}."
    if count := kinds["unknown"]:
        yield f"Without a reference, and so without a gap: {counted(count, 'instance')}."


def _verdict(run: StoredRun, solver: SolverFacts, rows: list[Measures]) -> Iterator[str]:
    total = summarise(rows)
    ratio = 100 * total.feasible / total.trials
    hits = number(min(ratio, 99.99) if total.feasible < total.trials else ratio)
    gap = "" if total.mean_gap is None else f" Their mean gap is {number(total.mean_gap, 4)}%."
    verb = "is" if total.optimal == 1 else "are"
    optimal = f" {total.optimal:,} {verb} proved optimal." * bool(total.proved and total.feasible)
    yield (
        f"{solver.label}: {total.feasible:,} of {counted(total.trials, 'route')} are feasible, "
        f"a hit ratio of {hits}%.{gap}{optimal}"
    )
    if total.trials < len(run.instances):
        yield f"{solver.label} has no entry for {len(run.instances) - total.trials:,} instances."
    if total.cpu_seconds is not None:
        yield f"The time of {solver.label} is as stated, not as measured."
    else:
        yield f"No time was stated for {solver.label}."


def _broken_rules(solver: SolverFacts, trials: list[Trial]) -> Iterator[str]:
    if faulty := [trial for trial in trials if trial.cost is None]:
        rules = Counter(rule for trial in faulty for rule in trial.stats.get("broken", [""]))
        listed = (f"{_RULES.get(rule, 'no route')} in {n:,}" for rule, n in rules.most_common())
        first = f"First on {faulty[0].instance.name}: {faulty[0].reason}."
        yield f"What {solver.label} breaks: {', '.join(listed)}. {first}"


def _stated_costs(solver: SolverFacts, trials: list[Trial]) -> Iterator[str]:
    checked = [(trial, stats) for trial in trials if "cost_agrees" in (stats := trial.stats)]
    wrong = [(trial, stats["stated_cost"]) for trial, stats in checked if not stats["cost_agrees"]]
    if wrong:
        trial, stated = wrong[0]
        scaled = all(abs(100 * said - (one.cost or 0)) < said / 10 for one, said in wrong)
        yield (
            f"The judge disagrees with {len(wrong):,} of the {len(checked):,} costs that "
            f"{solver.label} states{', which are a hundredth of its own' * scaled}. First on "
            f"{trial.instance.name}: {number(stated, 6)} stated, {number(trial.cost, 6)} judged. "
            "Every figure here uses the judge's."
        )
    elif checked:
        yield f"The judge agrees with the stated cost of each feasible route of {solver.label}."


def remarks(run: StoredRun, measures: list[Measures]) -> Iterator[str]:
    yield from _references(run, measures)
    for solver in run.solvers:
        if solver.scored:
            trials = list(run.trials(solver=solver))
            yield from _verdict(run, solver, [row for row in measures if row.solver is solver])
            yield from _broken_rules(solver, trials)
            yield from _stated_costs(solver, trials)
