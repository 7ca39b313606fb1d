"""What the reports' figures share: one column's width, a style that reads in grey, SVG and PDF."""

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
from pdptw_bench.report.text import figure_label, printable, spelt_out

_WIDTH = 3.4  # inches: a column of a two-column paper
_ON_SCREEN = 1.8  # times that
_FONT = "DejaVu Sans"  # it comes with Matplotlib, so a PDF is the same on every machine
# From Okabe and Ito's palette. Markers and dashes repeat what the colour says.
_COLOURS = ("#0072B2", "#D55E00", "#000000", "#009E73")
_MARKERS = "os^D"
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)))
_LONGEST_LABEL = 60
_LEGEND_LINE = 46  # characters
_TITLE_LINE = 48  # characters, over all the columns
_STYLE = {
    "axes.grid": True,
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
"""The style of a series that has a panel to itself."""


def series(index: int, **changes: Any) -> dict[str, Any]:
    style = {"color": _COLOURS[index], "marker": _MARKERS[index], "linestyle": _DASHES[index]}
    return style | changes


def hollow(index: int, **changes: Any) -> dict[str, Any]:
    """The lesser twin of a series."""
    twin = {"linestyle": _DASHES[2], "linewidth": 0.9, "markerfacecolor": "white"}
    return series(index, **twin | changes)


@contextmanager
def styled() -> Iterator[None]:
    """Draw in here, whatever the user's own settings for Matplotlib are."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # The text of an SVG is set by its viewer, which has more fonts than Matplotlib.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def panels(count: int, columns: int = 1, height: float = 2.3) -> tuple[Canvas, list[Axes]]:
    """They share both axes."""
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
    half, label = _LONGEST_LABEL // 2, printable(label)
    return label if len(label) <= _LONGEST_LABEL else f"{label[: half - 1]}…{label[-half:]}"


def _words(text: str) -> list[str]:
    """A line may end after a space or a sign that parts a label, as in fcga:rate=0.6,family=4."""
    return re.split(r"(?<=[ :,=_/…-])(?=\S)", text)


def wrapped(text: str, width: int) -> str:
    """Only a word that is longer than a line is broken."""
    lines = [""]
    for word in _words(text):
        if lines[-1] and len(lines[-1] + word.rstrip()) > width:
            lines.append("")
        lines[-1] += word
    return "\n".join(figure_label(part) for line in lines for part in textwrap.wrap(line, width))


def multiples(titles: Sequence[str], notes: Sequence[str] = ()) -> tuple[Canvas, list[Axes]]:
    """A small panel under each title, and its note. Long words make for fewer columns."""
    longest = max(len(word.rstrip()) for title in titles for word in _words(short(title)))
    columns = min(len(titles), 2 if len(titles) <= 4 else 3, max(1, _TITLE_LINE // max(longest, 1)))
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
    """Once for all the panels."""
    if len(canvas.axes) == 1:
        canvas.axes[0].set(xlabel=x, ylabel=y)
    else:
        canvas.supxlabel(x)
        canvas.supylabel(y)


def plain_log(axes: Axes, which: str, most: int = 6) -> None:
    """A log scale for "x" or "y", labelled with at most so many ordinary numbers."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    low, high = axis.get_view_interval()
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    ticks: list[float] = []
    for steps in [(1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 4, 5, 6, 8)]:
        finer = [t for power in powers for step in steps if low <= (t := step * 10**power) <= high]
        ticks = finer if len(finer) <= most or len(ticks) < 2 else ticks
    axis.set_major_locator(FixedLocator(ticks[:: -max(1, math.ceil(len(ticks) / most))][::-1]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_locator(NullLocator())


def _compact(tag: re.Match[str]) -> str:
    """A hundredth of a point is as fine as anyone can see."""
    return " ".join(re.sub(r"(\.\d\d)\d+", r"\1", tag[0]).split())


def _svg(canvas: Canvas) -> str:
    file = io.StringIO()
    canvas.savefig(file, format="svg", metadata={"Date": None, "Creator": None})
    svg = re.sub(r"<(path|use) [^>]*>", _compact, file.getvalue())
    return re.sub(
        r'"([\d.]+)pt"', lambda size: f'"{float(size[1]) * _ON_SCREEN:.0f}pt"', svg, count=2
    )


def _pdf(canvas: Canvas) -> bytes:
    """It carries its font, so a letter that the font lacks is spelt out."""
    glyphs = {ord("\n"), *get_font(findfont(_FONT)).get_charmap()}
    for text in canvas.findobj(Text):
        before = text.get_text()
        if (after := spelt_out(before, lambda char: ord(char) in glyphs)) != before:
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
    """Adds one legend above the panels, if there are labels."""
    if labels:
        texts = [wrapped(label, _LEGEND_LINE) for label in labels]
        columns = max(1, min(len(texts), (_LEGEND_LINE + 14) // (max(map(len, texts)) + 9)))
        rows = math.ceil(sum(1 + text.count("\n") for text in texts) / columns)
        canvas.set_figheight(canvas.get_figheight() + 0.15 * rows)
        columns = math.ceil(len(texts) / math.ceil(len(texts) / columns))
        canvas.legend(lines, texts, loc="outside upper center", ncols=columns)
    return Figure(name, caption, _svg(canvas), _pdf(canvas))
