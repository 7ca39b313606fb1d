"""This module draws the paper's Figures 1 to 3, and its Table 2 as a picture."""

from itertools import product

from pdptw_bench.harness.statistics.intervals import wilson
from pdptw_bench.harness.statistics.observations import mean_seconds
from pdptw_bench.harness.statistics.traces import mean_trace
from pdptw_bench.report import cells, charts
from pdptw_bench.report.document import Figure
from pdptw_bench.report.study import published
from pdptw_bench.report.study.design import ALGORITHMS, CROSSOVERS, Study

_SPARSE = {"markevery": 0.12}
_SOLID = {"linestyle": "-", **_SPARSE}


def fitness_figure(study: Study, number: int, crossover: str, size: int) -> Figure:
    """Draw Figure 1 or 2, the fitness by generation, at the study's size that is nearest `size`."""
    size = min(study.sizes, key=lambda other: abs(other - size))
    canvas, (axes,) = charts.panels(1)
    lines = []
    labels = []
    for index, algorithm in enumerate(ALGORITHMS):
        trace = mean_trace(study.cell(algorithm, crossover, size))
        lines += axes.plot(trace.generations, trace.best, **charts.series(index, **_SOLID))
        lines += axes.plot(trace.generations, trace.mean, **charts.hollow(index, **_SPARSE))
        labels += [f"{algorithm.upper()} best", f"{algorithm.upper()} mean"]
    reference = study.reference(size)
    if cost := reference.cost:
        lines.append(axes.axhline(cost, color="black", linestyle="--", linewidth=0.7))
        labels.append(f"{'optimum' if reference.proved else 'best known'} {cells.number(cost)}")
    axes.set_xscale("symlog", linthresh=1, linscale=0.3)
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.set(xlabel="Generation", ylabel="Fitness, penalties included")
    axes.set_xlim(left=0)
    charts.plain_log(axes, "y")
    caption = (
        f"Figure {number}. Best and mean fitness with {crossover.upper()} at {size} tasks, "
        "averaged over all rates, mutations and trials. A trial without a feasible route keeps "
        "its penalty, which holds the average above the optimum."
    )
    return charts.finish(f"figure-{number}", caption, canvas, lines, labels)


def cpu_figure(study: Study) -> Figure:
    """Draw Figure 3, the mean CPU time of a trial by size."""
    canvas, (axes,) = charts.panels(1)
    lines = []
    labels = []
    for (index, crossover), algorithm in product(enumerate(CROSSOVERS), ALGORITHMS):
        seconds = [mean_seconds(study.cell(algorithm, crossover, size)) for size in study.sizes]
        style = charts.hollow(index) if algorithm == "ga" else charts.series(index, linestyle="-")
        lines += axes.plot(study.sizes, seconds, **style)
        labels.append(f"{algorithm} {crossover}".upper())
    axes.set(xlabel="Tasks", ylabel="Mean CPU time of a trial (s)", xticks=study.sizes)
    axes.set_ylim(bottom=0)
    return charts.finish("figure-3", "Figure 3. CPU time by size.", canvas, lines, labels)


def hit_ratio_figure(study: Study) -> Figure:
    """Draw the hit ratios by size beside the paper's, with a panel for each crossover."""
    canvas, panels = charts.panels(len(CROSSOVERS), columns=2, height=3.0)
    legend = {}
    for (axes, crossover), (index, algorithm) in product(
        zip(panels, CROSSOVERS, strict=True), enumerate(ALGORITHMS)
    ):
        columns = [study.cell(algorithm, crossover, size) for size in study.sizes]
        intervals = [wilson(sum(trial.feasible for trial in cell), len(cell)) for cell in columns]
        share, low, high = ([100 * x for x in side] for side in zip(*intervals, strict=True))
        style = charts.series(index, markersize=3, linestyle="-")
        name = algorithm.upper()
        axes.fill_between(study.sizes, low, high, color=style["color"], alpha=0.18, linewidth=0)
        (legend[name],) = axes.plot(study.sizes, share, **style, zorder=3)
        if theirs := published.hit_ratios(algorithm, crossover):
            style = charts.hollow(index, markersize=3)
            (legend[f"{name} in the paper"],) = axes.plot([*theirs], [*theirs.values()], **style)
        axes.set(title=crossover.upper(), ylim=(-5, 105))
    charts.name_axes(canvas, "Tasks", "Hit ratio (%)")
    caption = "Hit ratios with 95% Wilson intervals. The paper's are from other instances."
    return charts.finish("hit-ratios", caption, canvas, [*legend.values()], [*legend])
