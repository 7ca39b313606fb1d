"""This module draws the weak spots: a map of solvers by levels, darker where one does worse."""

from collections.abc import Callable
from itertools import groupby

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, PowerNorm
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Rectangle

from pdptw_bench.harness.measures.summary import Summary
from pdptw_bench.report import charts
from pdptw_bench.report.document import Figure
from pdptw_bench.report.sections.kinds import ByLevel, short_gap, short_ratio
from pdptw_bench.report.text import figure_label

_WIDTH = 6.9  # inches: both columns of a paper
_ROW_HEIGHT = 0.2  # inches for each solver in a panel
# Beyond this point of the colour scale, a cell's text is white. If it is larger, black text stands
# on dark cells; if it is smaller, white text stands on pale ones.
_DARK = 0.6
_CAPTION = (
    "Each solver on each level. Darker is worse, and a frame marks a level on which a solver is "
    "worse than on its others by more than noise. The gap is of the trials that have a route."
)


def _missed(total: Summary) -> float:
    """Return the share of the trials that have no route, or NaN without any trial."""
    return 1 - total.hit_ratio.estimate if total.hit_ratio else np.nan


def _gap(total: Summary) -> float:
    """Return the estimate of a summary's mean gap, or NaN if it has none."""
    return total.mean_gap.estimate if total.mean_gap else np.nan


def _paint(
    axes: Axes,
    split: ByLevel,
    value_of: Callable[[Summary], float],
    text_of: Callable[[float], str],
    scale: Normalize,
) -> None:
    """Fill one panel with a cell for each solver and level."""
    for y, solver in enumerate(split.rows):
        for x, level in enumerate(split.levels):
            value = value_of(split.totals[solver, level])
            known = not np.isnan(value)
            shade = float(scale(value)) if known else 0
            colour = colormaps["Oranges"](shade) if known else "#DDDDDD"
            axes.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, color=colour, linewidth=0))
            ink = "white" if shade > _DARK else "black"
            text = text_of(value) if known else "-"
            axes.text(x, y, text, ha="center", va="center", color=ink, size=6.5)
            if level in split.weak[solver]:
                axes.add_patch(Rectangle((x - 0.44, y - 0.42), 0.88, 0.84, fill=False, zorder=3))


def _label(axes: Axes, split: ByLevel, title: str) -> None:
    """Name one panel's rows and columns, and draw a white line between its factors."""
    solvers = [figure_label(charts.short(solver)) for solver in split.rows]
    axes.set(xlim=(-0.5, len(split.levels) - 0.5), ylim=(len(solvers) - 0.5, -0.5))
    axes.set_title(title, loc="left", size=8)
    axes.set_yticks(range(len(solvers)), solvers)
    names = [level.name for level in split.levels]
    axes.set_xticks(range(len(names)), names, rotation=40, ha="right", rotation_mode="anchor")
    axes.tick_params(which="both", length=0)
    axes.grid(False)
    axes.spines[:].set_visible(False)
    for x in range(1, len(names)):
        if split.levels[x].factor != split.levels[x - 1].factor:
            axes.axvline(x - 0.5, color="white", linewidth=3)


def _name_factors(axes: Axes, split: ByLevel) -> None:
    """Write each factor's name under the names of its levels."""
    groups = groupby(enumerate(split.levels), lambda pair: pair[1].factor)
    middles = {factor: float(np.mean([x for x, _ in group])) for factor, group in groups}
    # Matplotlib drops a minor tick that falls on a major one, hence the small shift.
    axes.set_xticks([x + 0.001 for x in middles.values()], list(middles), minor=True, weight="bold")
    axes.tick_params(axis="x", which="minor", pad=32)


def heat_map(split: ByLevel) -> Figure:
    """Draw the trials without a route above, and the mean gaps below."""
    height = 1.2 + 2 * _ROW_HEIGHT * len(split.rows)
    canvas = Canvas(figsize=(_WIDTH, height), layout="constrained")
    upper, lower = canvas.subplots(2, 1, sharex=True)
    largest = max(np.nan_to_num(_gap(total)) for total in split.totals.values())
    _paint(upper, split, _missed, short_ratio, Normalize(0, 1))
    _paint(lower, split, _gap, short_gap, PowerNorm(0.5, 0, max(1, largest)))
    _label(upper, split, "Trials without a route, %")
    _label(lower, split, "Mean gap, %")
    _name_factors(lower, split)
    return charts.finish(f"levels-{split.objective}", _CAPTION, canvas, [], [])
