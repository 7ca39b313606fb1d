"""What the reports' figures share: a style that needs no colour vision, and SVG output."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from pdptw_bench.report.text import figure_label

# Okabe and Ito's palette, without its yellow. Markers and dashes repeat what the colour says.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^Dv<>ph*PX"
MOST_SERIES = len(_MARKERS)
_LONGEST_LABEL = 48
_STYLE = {
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "grid.color": "#E4E4E4",
    "legend.frameon": False,
    "lines.markersize": 5,
    "svg.fonttype": "none",
    "svg.hashsalt": "pdptw-bench",  # the same run gives the same bytes
}


def series(index: int, **changes: Any) -> dict[str, Any]:
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": _MARKERS[index],
        "linestyle": "--" if index >= len(_COLOURS) else "-",
        **changes,
    }


def hollow(index: int, **changes: Any) -> dict[str, Any]:
    """The lesser twin of a series."""
    return series(index, **{"linestyle": "--", "markerfacecolor": "white", **changes})


@contextmanager
def styled() -> Iterator[None]:
    """Draw in here, whatever the user's own settings for Matplotlib are."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # The text of an SVG is set by its viewer, which has more fonts than Matplotlib.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def panels(count: int, height: float = 4.2) -> tuple[Canvas, list[Axes]]:
    canvas = Canvas(figsize=(9, height), layout="constrained")
    return canvas, list(canvas.subplots(1, count, squeeze=False, sharey=True)[0])


def plain_log(axes: Axes, which: str) -> None:
    """A log scale for "x" or "y", labelled with ordinary numbers."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    low, high = axis.get_view_interval()
    if high < 200 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_locator(NullLocator())


def _short(label: str) -> str:
    half = _LONGEST_LABEL // 2
    return label if len(label) <= _LONGEST_LABEL else f"{label[: half - 1]}…{label[-half:]}"


def _compact(tag: re.Match[str]) -> str:
    """A hundredth of a point is as fine as anyone can see."""
    return " ".join(re.sub(r"(\.\d\d)\d+", r"\1", tag[0]).split())


def finish(canvas: Canvas, lines: Sequence[Any], labels: Sequence[str]) -> str:
    """Add one legend below the panels, and return the figure as SVG."""
    texts = [figure_label(_short(label)) for label in labels]
    columns = max(1, min(5, 100 // (max(map(len, texts)) + 8)))
    rows = -(-len(texts) // columns)
    canvas.set_figheight(canvas.get_figheight() + 0.22 * (rows - 1))
    canvas.legend(lines, texts, loc="outside lower center", ncols=-(-len(texts) // rows))
    svg = io.StringIO()
    canvas.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return re.sub(r"<(path|use) [^>]*>", _compact, svg.getvalue())
