"""This module has what the reports' figures share.

A figure is as wide as one column of a paper, is legible in greyscale, and is saved as SVG and PDF.
"""

import io
import math
import re
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import findfont, get_font
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

from pdptw_bench.report.document import Figure
from pdptw_bench.report.text import escape_characters, figure_label, printable

_WIDTH = 3.4  # inches: a column of a two-column paper
_ON_SCREEN = 1.8  # the factor by which an SVG is shown larger than the PDF
_FONT = "DejaVu Sans"  # it comes with Matplotlib, so a PDF is the same on every machine
# The colours are from Okabe and Ito's palette. Markers and dashes tell the series apart in grey.
_COLOURS = ("#0072B2", "#D55E00", "#000000", "#009E73")
_MARKERS = "os^D"
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)))
# A label of more characters loses its middle. Longer labels crowd out the panels, and shorter ones
# may look alike.
_LONGEST_LABEL = 60
# The characters in a line of a legend, and in a line of titles over all the columns. Longer lines
# run off the figure or into each other, and shorter ones make the figure taller.
_LEGEND_LINE = 46
_TITLE_LINE = 48
_STYLE = {
    "axes.grid": True,
    "axes.axisbelow": True,  # so that the grid does not cross the bars
    "axes.linewidth": 0.6,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlepad": 3,
    "axes.titlesize": 7,
    "figure.labelsize": 8,
    "font.sans-serif": [_FONT, "Verdana", "Arial"],
    "font.size": 8,
    "grid.color": "#E4E4E4",
    "grid.linewidth": 0.5,
    "legend.columnspacing": 1.2,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "legend.handlelength": 3,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    "svg.fonttype": "none",
    "svg.hashsalt": "pdptw-bench",  # the same run gives the same bytes
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
}

ALONE: dict[str, Any] = {"color": _COLOURS[0]}
"""This is the style of a series that has a panel to itself."""


def series(index: int, **changes: Any) -> dict[str, Any]:
    """Return the colour, marker and dashes of series `index`, from 0 to 3, with any changes."""
    style = {"color": _COLOURS[index], "marker": _MARKERS[index], "linestyle": _DASHES[index]}
    return style | changes


def hollow(index: int, **changes: Any) -> dict[str, Any]:
    """Return a fainter variant of a series' style: a thin dotted line with hollow markers."""
    twin = {"linestyle": _DASHES[2], "linewidth": 0.9, "markerfacecolor": "white"}
    return series(index, **twin | changes)


@contextmanager
def styled() -> Iterator[None]:
    """Apply the reports' style within this context, whatever the user's Matplotlib settings are."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # The text of an SVG is set by its viewer, which has more fonts than Matplotlib.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def panels(count: int, columns: int = 1, height: float = 2.3) -> tuple[Canvas, list[Axes]]:
    """Return a canvas with a grid of `count` panels that share both axes. `height` is in inches."""
    canvas = Canvas(figsize=(_WIDTH, height), layout="constrained")
    rows = math.ceil(count / columns)
    grid = list(canvas.subplots(rows, columns, squeeze=False, sharex=True, sharey=True).flat)
    for index in range(count, len(grid)):
        grid[index].remove()
        grid[index - columns].tick_params(labelbottom=True)
    return canvas, grid[:count]


def stacked(heights: Sequence[float]) -> tuple[Canvas, list[Axes]]:
    """Return panels of these heights in inches, one below another, that share no axis."""
    canvas = Canvas(
        figsize=(_WIDTH, sum(heights) + 0.45 * len(heights) + 0.2), layout="constrained"
    )
    grid = canvas.subplots(len(heights), squeeze=False, height_ratios=heights)
    return canvas, list(grid.flat)


def file_name(kind: str, title: str) -> str:
    """Name a figure's file for its kind, and for the objective and set that it shows."""
    return "-".join([kind, *re.findall(r"[a-z0-9]+", title.lower())])


def short(label: str) -> str:
    """Make a label printable, and cut out its middle if it is too long."""
    half = _LONGEST_LABEL // 2
    label = printable(label)
    return label if len(label) <= _LONGEST_LABEL else f"{label[: half - 1]}…{label[-half:]}"


def _words(text: str) -> list[str]:
    """Split a text wherever a line may end.

    That is after a space, or after a sign that separates the parts of a label, as in
    fcga:rate=0.6,family=4.
    """
    return re.split(r"(?<=[ :,=_/…-])(?=\S)", text)


def wrapped(text: str, width: int) -> str:
    """Wrap a text for a figure. Only a word that is longer than a line is broken."""
    lines = [""]
    for word in _words(text):
        if lines[-1] and len(lines[-1] + word.rstrip()) > width:
            lines.append("")
        lines[-1] += word
    return "\n".join(figure_label(part) for line in lines for part in textwrap.wrap(line, width))


def multiples(titles: Sequence[str], notes: Sequence[str] = ()) -> tuple[Canvas, list[Axes]]:
    """Return a canvas with a small panel for each title, which has its note below the title.

    If the titles have long words, there are fewer columns.
    """
    longest = max(len(word.rstrip()) for title in titles for word in _words(short(title)))
    wanted_columns = 2 if len(titles) <= 4 else 3
    fitting_columns = max(1, _TITLE_LINE // max(longest, 1))
    columns = min(len(titles), wanted_columns, fitting_columns)
    texts = [
        "\n".join(
            wrapped(part, _TITLE_LINE // columns)
            for part in (short(title), *note.split(", "))
            if part
        )
        for title, note in zip_longest(titles, notes, fillvalue="")
    ]
    lines = 1 + max(text.count("\n") for text in texts)
    height = 0.45 + math.ceil(len(titles) / columns) * (0.95 + 0.12 * lines)
    canvas, grid = panels(len(titles), columns, height)
    for axes, text in zip(grid, texts, strict=True):
        axes.set_title(text)
    return canvas, grid


def name_axes(canvas: Canvas, x: str, y: str) -> None:
    """Label the x axis and the y axis, once for all the panels."""
    if len(canvas.axes) == 1:
        canvas.axes[0].set(xlabel=x, ylabel=y)
    else:
        canvas.supxlabel(x)
        canvas.supylabel(y)


def plain_log(axes: Axes, which: str, most: int = 6) -> None:
    """Give the axis "x" or "y" a log scale, labelled with at most `most` ordinary numbers."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    low, high = axis.get_view_interval()
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    ticks: list[float] = []
    # Take finer ticks while they are few enough, or while those so far are fewer than two.
    for steps in [(1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 4, 5, 6, 8)]:
        finer = [t for power in powers for step in steps if low <= (t := step * 10**power) <= high]
        if len(finer) <= most or len(ticks) < 2:
            ticks = finer
    # If they are too many, thin them out, counting down from the highest.
    stride = max(1, math.ceil(len(ticks) / most))
    axis.set_major_locator(FixedLocator(ticks[::-stride][::-1]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_locator(NullLocator())


def _compact(tag: re.Match[str]) -> str:
    """Shorten an SVG tag by cutting its numbers to two decimals.

    A hundredth of a point is as fine as anyone can see.
    """
    return " ".join(re.sub(r"(\.\d\d)\d+", r"\1", tag[0]).split())


def _svg(canvas: Canvas) -> str:
    """Return a figure as SVG, enlarged for a screen."""
    file = io.StringIO()
    canvas.savefig(file, format="svg", metadata={"Date": None, "Creator": None})
    svg = re.sub(r"<(path|use) [^>]*>", _compact, file.getvalue())
    # The first two lengths in points are the width and the height of the whole picture.
    return re.sub(
        r'"([\d.]+)pt"', lambda size: f'"{float(size[1]) * _ON_SCREEN:.0f}pt"', svg, count=2
    )


def _pdf(canvas: Canvas) -> bytes:
    """Return a figure as PDF. It embeds its font, so a letter that the font lacks is escaped."""
    glyphs = {ord("\n"), *get_font(findfont(_FONT)).get_charmap()}
    for text in canvas.findobj(Text):
        before = text.get_text()
        if (after := escape_characters(before, lambda char: ord(char) in glyphs)) != before:
            width = max(16, *map(len, before.splitlines()))
            lines = (textwrap.fill(line, width, max_lines=3) for line in after.splitlines())
            text.set_text("\n".join(lines))
    file = io.BytesIO()
    metadata = dict.fromkeys(["CreationDate", "Creator", "Producer"])
    canvas.savefig(file, format="pdf", metadata=metadata)
    return file.getvalue()


def finish(
    name: str, caption: str, canvas: Canvas, lines: Sequence[Any], labels: Sequence[str]
) -> Figure:
    """Render a canvas as a `Figure`, with a legend above the panels if there are labels."""
    if labels:
        texts = [wrapped(label, _LEGEND_LINE) for label in labels]
        entry_width = max(map(len, texts)) + 9  # in characters, with its sample of the line
        columns = max(1, min(len(texts), (_LEGEND_LINE + 14) // entry_width))
        rows = math.ceil(sum(1 + text.count("\n") for text in texts) / columns)
        canvas.set_figheight(canvas.get_figheight() + 0.15 * rows)
        # Use the fewest columns that need no more rows of entries.
        entries_per_column = math.ceil(len(texts) / columns)
        columns = math.ceil(len(texts) / entries_per_column)
        canvas.legend(lines, texts, loc="outside upper center", ncols=columns)
    return Figure(name, caption, _svg(canvas), _pdf(canvas))
