"""This module draws the best and mean fitness by generation, for solvers with a population."""

from collections.abc import Iterable, Iterator

import numpy as np

from pdptw_bench.harness.statistics.observations import Trials
from pdptw_bench.harness.statistics.traces import mean_trace
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.report import charts
from pdptw_bench.report.document import Section
from pdptw_bench.report.sections.summary import Group
from pdptw_bench.report.sections.timing import MOST_DRAWN


def by_generation(
    solvers: dict[str, Trials], instances: Iterable[InstanceFacts], group: Group
) -> Iterator[Section]:
    """Yield the section with the figure of fitness by generation, if any solver sampled it.

    It shows only the largest instance, since the fitness of different instances has no common
    scale.
    """
    largest = max(instances, key=lambda instance: 2 * instance.requests + instance.visits)
    sampled = {
        label: found
        for label in group.totals
        if (found := [t for t in solvers[label] if t.trial.instance == largest and t.trial.samples])
    }
    leaders = [label for label in group.ranking() if label in sampled][:MOST_DRAWN]
    traces = {label: mean_trace(trials) for label, trials in sampled.items() if label in leaders}
    if not traces:
        return
    canvas, panels = charts.multiples([*traces])
    for axes, (generations, best, mean) in zip(panels, traces.values(), strict=True):
        lines = axes.plot(generations, best, **charts.series(0, marker=""))
        lines += axes.plot(generations, mean, **charts.series(1, marker=""))
    panels[0].set_xscale("symlog", linthresh=1, linscale=0.3)
    panels[0].set_xlim(left=0)
    panels[0].xaxis.set_major_formatter("{x:.0f}")
    panels[0].xaxis.set_ticks([t for t in (0, 10, 10**3, 10**5) if t <= panels[0].get_xlim()[1]])
    values = np.concatenate([curve for trace in traces.values() for curve in trace[1:]])
    if (values := values[np.isfinite(values)]).size and values.min() > 0:
        charts.plain_log(panels[0], "y", most=4)
    charts.name_axes(canvas, "Generation", "Fitness")
    caption = (
        f"Fitness by generation on {largest.name}, {group.title}, with penalties and averaged over "
        "the trials. fitness.csv has every instance."
    )
    if len(traces) < len(sampled):
        caption += f" These are the {len(traces)} solvers most often at the reference."
    figure = charts.finish(f"fitness-{group.title}", caption, canvas, lines, ["best", "mean"])
    yield Section(f"By generation: {group.title}", [figure])
