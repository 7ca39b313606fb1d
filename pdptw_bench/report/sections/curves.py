"""Figures of any run against CPU time."""

import numpy as np

from pdptw_bench.harness.statistics import runtimes
from pdptw_bench.harness.statistics.observations import Trials
from pdptw_bench.report import charts
from pdptw_bench.report.document import Figure

_MARK_EVERY = 6


def _times(solvers: dict[str, Trials]) -> runtimes.Floats:
    return runtimes.time_grid([trial for trials in solvers.values() for trial in trials])


def ecdf_figure(solvers: dict[str, Trials], objective: str) -> Figure:
    times, lines = _times(solvers), []
    targets = {"With a feasible route": runtimes.feasible, "At the reference": runtimes.reference}
    canvas, panels = charts.panels(2)
    for axes, (title, target) in zip(panels, targets.items(), strict=True):
        lines = [
            axes.plot(
                times,
                100 * runtimes.ecdf(trials, target, times),
                markevery=(index % _MARK_EVERY, _MARK_EVERY),
                **charts.series(index),
            )[0]
            for index, trials in enumerate(solvers.values())
        ]
        axes.set(title=title, xlabel="CPU time (s)", ylim=(-3, 103))
        charts.plain_log(axes, "x")
    panels[0].set_ylabel("Trials (%)")
    caption = (
        f"The share of all trials that have reached a target by each time (ECDF), {objective}."
    )
    return Figure(f"ecdf-{objective}", caption, charts.finish(canvas, lines, list(solvers)))


def cost_figure(solvers: dict[str, Trials], objective: str) -> Figure:
    times, lines, drawn = _times(solvers), [], []
    canvas, (axes,) = charts.panels(1)
    for index, trials in enumerate(solvers.values()):
        gaps, share = runtimes.progress(trials, times)
        gaps[share < share[-1] / 2] = np.nan  # a mean of the first few is only noise
        style = charts.series(index, markevery=(index % _MARK_EVERY, _MARK_EVERY))
        axes.plot(times, gaps, **style, markerfacecolor="white", linewidth=0.8)
        lines += axes.plot(times, np.where(share == 1, gaps, np.nan), **style, linewidth=2.2)
        drawn += gaps[~np.isnan(gaps)].tolist()
    axes.set_yscale("symlog", linthresh=0.01, linscale=0.5)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set(xlabel="CPU time (s)", ylabel="Mean gap to the reference (%)")
    axes.set_ylim(min(drawn, default=0) / 10 - 0.002, 2 * max([0.01, *drawn]))
    axes.set_xlim(times[0] / 1.2, times[-1] * 1.2)
    charts.plain_log(axes, "x")
    # The routes of a solver that is still missing some are those of its easier instances.
    final = [sum(one.feasible for one in trials) / len(trials) for trials in solvers.values()]
    labels = [
        label if share == 1 else f"{label} ({int(100 * share)}% feasible)"
        for label, share in zip(solvers, final, strict=True)
    ]
    caption = (
        f"Cost against time, {objective}. A line starts once half of the trials that find a route "
        "have one. It is thin, with hollow marks, while some have none: its mean then covers only "
        "the others, and can rise as more join."
    )
    return Figure(f"cost-{objective}", caption, charts.finish(canvas, lines, labels))
