"""Ratios, times and figures by solver. `solvers` maps each label to its trials."""

from collections.abc import Iterator
from statistics import fmean, median_high

from pdptw_bench.harness.statistics import runtimes
from pdptw_bench.harness.statistics.observations import (
    Trials,
    best_cost,
    by_instance,
    grouped,
    hit_ratio,
    mean_gap,
    mean_of,
    mean_seconds,
    reference_ratio,
)
from pdptw_bench.harness.store.records import InstanceFacts, Trial
from pdptw_bench.report import cells, charts
from pdptw_bench.report.document import Figure, Paragraph, Section, Table
from pdptw_bench.report.sections.curves import cost_figure, ecdf_figure
from pdptw_bench.report.text import number

_TARGETS = (runtimes.feasible, runtimes.reference)


def ranking(solvers: dict[str, Trials]) -> list[str]:
    """The best first: by trials at the reference, then by feasible ones, then by gap."""

    def standing(label: str) -> tuple[float, ...]:
        trials = solvers[label]
        return -reference_ratio(trials), -hit_ratio(trials), mean_gap(trials) or 0

    return sorted(solvers, key=standing)


def _ratios(trials: Trials) -> list[str]:
    return [
        cells.ratio(trial.feasible for trial in trials),
        cells.ratio(trial.at_reference for trial in trials),
    ]


def summary(solvers: dict[str, Trials], objective: str) -> Section:
    header = ["Solver", "Feasible %", "At reference %", "Gap %", "CPU s"]
    rows = []
    for label, trials in solvers.items():
        instances = by_instance(trials).values()
        expected = [
            cells.seconds(median_high(runtimes.expected_time(one, target) for one in instances))
            for target in _TARGETS
        ]
        means = cells.gap(mean_gap(trials)), cells.seconds(mean_seconds(trials))
        rows.append([cells.label(label, trials), *_ratios(trials), *means, *expected])
    note = (
        "Brackets hold 95% Wilson intervals. The gap is the mean of the feasible trials only. "
        "The last two columns are the expected CPU seconds to a feasible route and to the "
        "reference, restarting after each miss, on the median instance."
    )
    table = Table([*header, "To feasible", "To reference"], rows)
    return Section(f"Ratios and expected times: {objective}", [table, Paragraph(note)], True)


def _spent(label: str, trials: Trials) -> list[str]:
    timed = [one.trial for one in trials if one.trial.cores is not None]
    cpu, wall = sum(t.cpu_seconds or 0 for t in timed), sum(t.wall_seconds or 0 for t in timed)
    walls = [one.trial.wall_seconds or 0 for one in trials]
    integrals = (mean_of(one.primal_integral for one in g) for g in by_instance(trials).values())
    return [
        cells.label(label, trials),
        f"{trials[0].trial.solver.time_limit:g}",
        cells.seconds(fmean(walls)),
        cells.seconds(max(walls)),
        f"{sum(one.trial.overran for one in trials):,}",
        f"{cpu / wall:.2f}" if wall else "-",
        cells.integral(mean_of(integrals)),
    ]


def wall_clock(solvers: dict[str, Trials], objective: str) -> Section:
    header = ["Solver", "Limit s", "Wall s", "Longest s", "Overruns", "Cores", "Primal integral"]
    note = (
        "Cores is CPU time over wall time. The primal integral is the gap in percent, capped at "
        "10, averaged over the time limit; compare it only between equal limits."
    )
    table = Table(header, [_spent(*solver) for solver in solvers.items()])
    return Section(f"On the wall clock: {objective}", [table, Paragraph(note)])


def _width(trial: Trial) -> float | None:
    return trial.instance.generated.width if trial.instance.generated else None


def by_width(solvers: dict[str, Trials], objective: str) -> Iterator[Section]:
    """Only for generated instances of several widths."""
    split = {label: grouped(trials, _width) for label, trials in solvers.items()}
    widths = sorted({key for groups in split.values() for key in groups if key is not None})
    if len(widths) > 1:
        rows = [
            [
                f"{width:g}",
                cells.label(label, trials),
                *_ratios(trials),
                cells.gap(mean_gap(trials)),
            ]
            for width in widths
            for label in solvers
            if (trials := split[label].get(width))
        ]
        table = Table(["Width", "Solver", "Feasible %", "At reference %", "Gap %"], rows, 2)
        yield Section(f"By window width: {objective}", [table], True)


def over_time(solvers: dict[str, Trials], objective: str) -> Section:
    best = ranking(solvers)[: charts.MOST_SERIES]
    shown = {label: trials for label, trials in solvers.items() if label in best}
    blocks: list[Paragraph | Figure] = [
        cost_figure(shown, objective),
        ecdf_figure(shown, objective),
    ]
    if len(shown) < len(solvers):
        blocks.append(Paragraph(f"These are the {len(shown)} solvers most often at the reference."))
    return Section(f"Over time: {objective}", blocks)


def per_instance(solvers: dict[str, Trials], instances: list[InstanceFacts]) -> Section:
    split = {label: by_instance(trials) for label, trials in solvers.items()}
    rows = []
    for instance in instances:
        for label in solvers:
            if trials := split[label].get(instance):
                reference = trials[0].reference
                known = number(reference.cost, 6) + "*" * reference.proved
                rows.append(
                    [
                        f"{instance.name}, {instance.objective}",
                        cells.label(label, trials),
                        "infeasible" if reference.kind == "infeasible" else known,
                        number(best_cost(trials), 6),
                        cells.gap(mean_gap(trials)),
                        *_ratios(trials),
                        *(cells.seconds(runtimes.expected_time(trials, to)) for to in _TARGETS),
                    ]
                )
    header = ["Instance", "Solver", "Reference", "Best", "Gap %", "Feasible %", "At reference %"]
    note = "A reference with * is a proven optimum; any other is the best route known."
    table = Table([*header, "To feasible", "To reference"], rows, text_columns=2)
    return Section("By instance", [Paragraph(note), table])
