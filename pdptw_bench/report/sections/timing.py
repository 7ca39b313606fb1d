"""This module makes the sections on time, for the solvers that we timed.

Throughout, `solvers` maps each label to its trials.
"""

import math
from collections.abc import Callable, Iterator

from pdptw_bench.harness.statistics.observations import Trials, by_instance, mean_of
from pdptw_bench.harness.store.records import Trial
from pdptw_bench.report import cells
from pdptw_bench.report.document import DocumentTable, Figure, Paragraph, Section
from pdptw_bench.report.sections import curves
from pdptw_bench.report.sections.columns import SUMMARY
from pdptw_bench.report.sections.marks import legend, over
from pdptw_bench.report.sections.summary import Group

# Only so many of the best solvers are drawn in a figure. More make it tall and the page large, and
# fewer hide solvers.
MOST_DRAWN = 12


def _spent(label: str, trials: Trials, group: Group) -> list[str]:
    """Return a solver's row in the table of wall-clock times."""
    instances = by_instance(trials).values()
    total = group.totals[label]

    def mean(value: Callable[[Trial], float | None]) -> float | None:
        """Average a value over each instance's trials, and then over the instances."""
        return mean_of(mean_of(value(one.trial) for one in part) for part in instances)

    walls = [one.trial.wall_seconds for one in trials if one.trial.wall_seconds is not None]
    # Cores = CPU time / wall time, both over the trials that have a CPU time.
    busy = mean(lambda trial: None if trial.cpu_seconds is None else trial.wall_seconds)
    cores = f"{total.cpu_seconds / busy:.2f}" if busy and total.cpu_seconds is not None else "-"
    return [
        group.label(label),
        cells.number(trials[0].trial.solver.time_limit),
        cells.seconds(mean(lambda trial: trial.wall_seconds)),
        cells.seconds(max(walls, default=None)),
        f"{total.late:,}",
        over(cores, total.timed, total.trials),
        SUMMARY["primal integral"](total),
    ]


def wall_clock(solvers: dict[str, Trials], group: Group) -> Section:
    """Return the section with each solver's wall time, overruns, cores and primal integral."""
    header = ["solver", "limit s", "wall s", "longest s", "overruns", "cores", "primal integral"]
    note = Paragraph(
        "Cores is CPU time over wall time. The primal integral is the gap in percent, capped at "
        "10, averaged over the time limit; compare it only between equal limits."
    )
    table = DocumentTable(
        header, [_spent(label, trials, group) for label, trials in solvers.items()]
    )
    return Section(f"On the wall clock: {group.title}", [table, note, *legend(table)])


def over_time(solvers: dict[str, Trials], group: Group) -> Iterator[Section]:
    """Yield the section with the figures over time, for the best solvers that have CPU times."""
    untimed = [
        label
        for label, trials in solvers.items()
        if any(math.isnan(one.to_feasible) for one in trials)
    ]
    timed = [label for label in group.ranking() if label in solvers and label not in untimed]
    shown = {group.label(k): trials for k, trials in solvers.items() if k in timed[:MOST_DRAWN]}
    blocks: list[Paragraph | Figure] = [*curves.figures(shown, group.title)]
    if blocks and len(shown) < len(timed):
        blocks.append(Paragraph(f"These are the {len(shown)} solvers most often at the reference."))
    if untimed:
        blocks.append(Paragraph(f"Not drawn, for want of CPU times: {', '.join(untimed)}."))
    if blocks:
        yield Section(f"Over time: {group.title}", blocks)
