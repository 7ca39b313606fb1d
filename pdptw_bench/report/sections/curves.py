"""This module draws the figures of any run against CPU time or evaluations.

A few solvers share a panel; more get one each.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from pdptw_bench.harness.statistics import runtimes
from pdptw_bench.harness.statistics.observations import Trials, by_instance, hit_ratio, mean_of
from pdptw_bench.harness.statistics.quantiles import Floats
from pdptw_bench.report import cells, charts
from pdptw_bench.report.document import Figure

# Up to so many solvers share a panel. With more, their lines and bars are hard to tell apart; with
# fewer, more runs get small panels. `charts.series` has only four styles.
_MOST_IN_A_PANEL = 3
# The least factor by which the axis of effort reaches beyond the first and the last step. A larger
# one wastes width, and a smaller one puts those steps at the edge.
_MARGIN = 1.25
_TIME = "CPU time (s)"
# The points in the thin line of another solver. Each such line is drawn in every panel, so more
# points make the page large; fewer make the lines coarse.
_POINTS_OF_OTHERS = 40
_OTHERS = {"color": "#B4B4B4", "linewidth": 0.5, "zorder": 1.8}
# The bars of quartiles for each solver in a shared panel. More crowd it, and fewer show less of how
# the spread changes.
_BARS = 5


class _Axis(NamedTuple):
    """An axis is a measure of effort, against which costs are drawn."""

    file: str  # how the name of the figure's file begins
    noun: str  # what the caption calls the effort
    title: str  # the label of the axis
    log: runtimes.Log


_BY_TIME = _Axis("cost", "time", _TIME, runtimes.log_of)
_BY_EVALUATIONS = _Axis("evaluations", "evaluations", "Evaluations", runtimes.log_by_evaluations)


def _span(times: Floats, curves: Iterable[Floats], before: float) -> tuple[float, float]:
    """Return the range from the first step of any curve to the last, with a margin on each side.

    `before` is the value that each curve has before the first time.
    """
    steps = np.concatenate([times[curve != np.append(before, curve[:-1])] for curve in curves])
    first, last = (steps.min(), steps.max()) if len(steps) else (times[0], times[-1])
    margin = max(_MARGIN, (last / first) ** 0.05)
    return first / margin, last * margin


def _corners(times: Floats, curves: Floats, end: float) -> tuple[Floats, Floats]:
    """Return the times before `end` at which any curve steps, and the curves' values at those.

    The first time is kept too, and a last point carries the values on to `end`.
    """
    changed = (curves[:, 1:] != curves[:, :-1]).any(axis=0)
    kept = np.append(True, changed) & (times < end)
    return np.append(times[kept], end), np.column_stack([curves[:, kept], curves[:, kept][:, -1]])


def _steps(axes: Axes, times: Floats, curve: Floats, end: float, **style: Any) -> Line2D:
    """Draw a curve as steps up to `end`, with a marker only at its last point."""
    x, (y,) = _corners(times, curve[np.newaxis], end)
    return axes.step(x, y, where="post", markevery=[len(x) - 1], **style)[0]


def _time_axis(panels: list[Axes], span: tuple[float, float]) -> None:
    """Give the panels their shared log scale of effort, over `span` and a little beyond it."""
    panels[0].set_xlim(span[0], span[1] * (span[1] / span[0]) ** 0.03)
    charts.plain_log(panels[0], "x", most=6 if len(panels) <= _MOST_IN_A_PANEL else 2)


def _gap_axis(axes: Axes, quartiles: Floats) -> None:
    """Choose a linear or a log scale, whichever shows these gaps better."""
    shown = quartiles[np.isfinite(quartiles)]
    positive = shown[shown > 0] if shown.any() else np.ones(1)
    low, high = positive.min(), positive.max()
    if high < 20 * low:
        axes.set_ylim(-0.04 * high, 1.1 * high)
    elif shown.min() > 0:
        axes.set_ylim(low / 1.3, high * 1.3)
        charts.plain_log(axes, "y")
    else:  # a log scale that has room for 0
        least = 10 ** np.floor(np.log10(max(low, high / 1000)))
        axes.set_yscale("symlog", linthresh=least, linscale=0.5)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_ticks([], minor=True)
        axes.set_ylim(-0.3 * least, high * 1.3)


def _ending(trials: Trials, mean: float) -> str:
    """Return the text for the end of a curve: the mean gap, and the hit ratio if it is below 100%.

    The mean leaves out the trials without a route, so it would mislead without their share. If
    there is no mean, the text is "no route".
    """
    hits = mean_of(map(hit_ratio, by_instance(trials).values()))
    text = f"mean {cells.gap(mean)}%" if mean < np.inf else "no route"
    if mean < np.inf and hits != 1:
        return f"{text}, hit ratio {cells.percent(hits)}%"
    return text


def _quartile_bars(
    axes: Axes, times: Floats, quartiles: Floats, span: tuple[float, float], index: int, count: int
) -> None:
    """Draw a solver's quartiles as bars at a few moments.

    It is solver `index` of `count`, and its bars are shifted to stand beside those of the others.
    """
    places = (np.arange(1, _BARS + 1) - 0.1 - 0.14 * (count - 1 - index)) / _BARS
    moments = span[0] * (span[1] / span[0]) ** places  # `places` are shares of the log axis
    last_steps = np.maximum(times.searchsorted(moments, "right") - 1, 0)
    low, median, high = quartiles[:, last_steps]
    shown = np.isfinite(high) & (moments >= times[0])
    axes.errorbar(
        moments[shown],
        median[shown],
        [median[shown] - low[shown], high[shown] - median[shown]],
        **charts.series(index, linestyle="none", linewidth=0.7, markersize=2.2, capsize=1.5),
    )


def _quartile_band(axes: Axes, times: Floats, quartiles: Floats, end: float) -> None:
    """Shade the middle half of a solver's trials, from when all of those have a route."""
    x, (low, _, high) = _corners(times, quartiles, end)
    known = np.isfinite(high)
    axes.fill_between(
        x[known], low[known], high[known], step="post", alpha=0.25, linewidth=0, **charts.ALONE
    )


def _cost_figure(solvers: dict[str, Trials], axis: _Axis, objective: str) -> Figure:
    """Draw each solver's mean gap so far, with its quartiles, against CPU time or evaluations."""
    times = runtimes.time_grid([one for own in solvers.values() for one in own], log=axis.log)
    quartiles = np.array([runtimes.gap_quartiles(own, times, axis.log) for own in solvers.values()])
    means = np.array([runtimes.mean_gaps(own, times, axis.log) for own in solvers.values()])
    curves = np.vstack([means, *quartiles])
    shared = len(solvers) <= _MOST_IN_A_PANEL
    # The axis starts with the means, but ends with all curves: a quartile may fall after them.
    span = _span(times, means, np.inf)[0], _span(times, curves, np.inf)[1]
    ends = list(map(_ending, solvers.values(), means[:, -1].tolist()))
    canvas, panels = charts.panels(1) if shared else charts.multiples([*solvers], ends)
    first_shown = max(times.searchsorted(span[0]) - 1, 0)
    _gap_axis(panels[0], curves[:, first_shown:])
    drawn = np.where(np.isfinite(means), means, np.nan)
    coarse = np.unique(np.linspace(0, len(times) - 1, _POINTS_OF_OTHERS).round().astype(int))
    lines = []
    for index, own in enumerate(quartiles):
        if shared:
            _quartile_bars(panels[0], times, own, span, index, len(solvers))
            lines.append(_steps(panels[0], times, drawn[index], span[1], **charts.series(index)))
        else:
            _quartile_band(panels[index], times, own, span[1])
            _steps(panels[index], times, drawn[index], span[1], **charts.ALONE)
            for other in drawn:
                _steps(panels[index], times[coarse], other[coarse], span[1], **_OTHERS)
    _time_axis(panels, span)
    charts.name_axes(canvas, axis.title, "Gap to the reference (%)")
    caption = (
        f"Cost against {axis.noun}, {objective}: the mean gap of the best route so far. Instances "
        "weigh alike. A line is over the trials that end with a route: it starts once half of them "
        "have one, and ends at the summary's mean gap. "
    )
    if shared:
        caption += "A bar holds the middle half of all trials, once those have a route, and "
        caption += "marks their median."
    else:
        caption += "The band holds the middle half of all trials, once those have a route. "
        caption += "Thin lines are the other solvers."
    legend = [f"{charts.short(label)}: {end}" for label, end in zip(solvers, ends, strict=True)]
    name = charts.file_name(axis.file, objective)
    return charts.finish(name, caption, canvas, lines, legend if shared else [])


def _ecdf_figure(
    solvers: dict[str, Trials], known: dict[str, Trials], times: Floats, objective: str
) -> Figure:
    """Draw two shares of the trials against time: with a feasible route, and at the reference.

    `known` has only the trials on instances that have a reference.
    """
    times = np.append(times[0] / 10, times)  # every curve starts from 0
    targets = {
        "With a feasible route": (solvers, runtimes.feasible),
        "At the reference": (known, runtimes.reference),
    }
    shares = {
        (title, label): 100 * runtimes.ecdf(trials, target, times)
        for title, (among, target) in targets.items()
        for label, trials in among.items()
    }
    # A lone early trial is too small a step to see, and would leave the axis empty.
    seen = [np.round(share) for share in shares.values()]
    span = _span(times, shares.values(), 0)
    if np.any(seen):
        span = _span(times, seen, 0)[0], span[1]
    shared = len(solvers) <= _MOST_IN_A_PANEL
    canvas, panels = charts.panels(2, height=3.0) if shared else charts.multiples([*solvers])
    legend = {}
    for (title, label), share in shares.items():
        row = [*targets].index(title)
        index = [*solvers].index(label)
        if shared:
            panels[row].set_title(title)
            line = _steps(panels[row], times, share, span[1], **charts.series(index))
        else:
            line = _steps(panels[index], times, share, span[1], **charts.series(1 - row, marker=""))
        legend[charts.short(label) if shared else title] = line
    panels[0].set(ylim=(-5, 105), yticks=(0, 50, 100))
    _time_axis(panels, span)
    charts.name_axes(canvas, _TIME, "Trials (%)")
    caption = (
        f"The share of trials that have reached a target by each time (ECDF), {objective}. "
        "Instances weigh alike."
    )
    return charts.finish(
        charts.file_name("ecdf", objective), caption, canvas, [*legend.values()], [*legend]
    )


def _counts_its_budget(trials: Trials) -> bool:
    """Whether a solver was given a number of evaluations, and has counted them."""
    return any(one.trial.solver.evaluations and one.evaluations for one in trials)


def figures(solvers: dict[str, Trials], objective: str) -> Iterator[Figure]:
    """Yield the figures of one objective, or none if no trial has a route.

    They show the gap against time, the gap against evaluations for solvers with such a budget, and
    the share of the trials that have reached each target by each time.
    """
    times = runtimes.time_grid([trial for trials in solvers.values() for trial in trials])
    known: dict[str, Trials] = {
        label: found
        for label, trials in solvers.items()
        if (found := [one for one in trials if one.reference.cost is not None])
    }
    if len(times):
        yield _cost_figure(known, _BY_TIME, objective)
        counting = {label: own for label, own in known.items() if _counts_its_budget(own)}
        if any(one.feasible for own in counting.values() for one in own):
            yield _cost_figure(counting, _BY_EVALUATIONS, objective)
        yield _ecdf_figure(solvers, known, times, objective)
