"""This module draws a route: on the plane, against its windows, and against the capacity."""

import io
import math
import warnings
from itertools import pairwise
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator
from numpy.typing import NDArray

from pdptw_bench.problem.building.nodes import Node
from pdptw_bench.problem.clock import clock_time
from pdptw_bench.problem.errors import counted
from pdptw_bench.problem.instance import Instance, exact_of, finish_of
from pdptw_bench.problem.schedule import Schedule
from pdptw_bench.report.route.timetable import cost_text, costs_text
from pdptw_bench.report.route.timetable_files import TimetableLine, entries, straight_lines
from pdptw_bench.report.text import figure_label

# Up to so many points of a route are named, and drawn large with arrows between them. With a larger
# limit the names overlap, and with a smaller one they are missing where there is room.
_MOST_LABELS = 45
_INK = "#333333"
_PALE = "#d5dde5"
_BLUE = "#0072b2"
_ORANGE = "#d55e00"
_GREEN = "#009e73"
_KINDS = {
    "pickup": ("^", _BLUE),
    "delivery": ("v", _ORANGE),
    "visit": ("o", _GREEN),
    "depot": ("s", _INK),
    "end": ("X", _INK),
}
_SETTINGS: Any = {"text.usetex": False, "text.parse_math": True, "font.size": 9}
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 240, 360, 720, 1440)  # minutes between ticks


def _label(text: object, longest: int = 24) -> str:
    """Escape a text for the picture, and cut out its middle if it is longer than `longest`."""
    text = str(text)
    return figure_label(text if len(text) <= longest else f"{text[: longest - 5]}...{text[-2:]}")


def _legend(axes: Axes) -> None:
    """Put a panel's legend in a row above its right corner."""
    axes.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=6,
        frameon=False,
        borderaxespad=0,
        handletextpad=0.4,
        columnspacing=1,
    )


def _kind(stop: Node) -> str:
    """Return "pickup", "delivery" or "visit", whichever the stop is."""
    if stop.delivery:  # only a pickup has a delivery as its partner
        return "pickup"
    return "delivery" if stop.pickup else "visit"


def _as_map(axes: Axes, degrees: NDArray[np.float64], speed: float | None) -> NDArray[np.float64]:
    """Set the axes up as a map, and return the (x, y) of each (latitude, longitude).

    North is at the top, and a kilometre is equally long in both directions.
    """
    north, east = degrees.T
    middle = min(abs(north.min() + north.max()) / 2, 85)
    axes.set_aspect(1 / math.cos(math.radians(middle)), adjustable="datalim")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{(x + 180) % 360 - 180:.8g}"))
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.set_xlabel("longitude" + (f" (times are {straight_lines(speed)})" if speed else ""))
    axes.set_ylabel("latitude")
    return np.column_stack([np.unwrap(east, period=360), north])


def _arcs(schedule: Schedule) -> list[tuple[str, str]]:
    """List a route's arcs by the names of their ends, with the last arc of a closed route."""
    return list(pairwise(["depot", *(row.stop for row in schedule.rows)]))


def _draw_differences(
    axes: Axes, at: dict[str, NDArray[np.float64]], schedule: Schedule, other: Schedule
) -> None:
    """Mark the arcs that only the route has, and add those that only the other has."""
    own, theirs = set(_arcs(schedule)), set(_arcs(other))
    for arcs, label, colour, dashes in (
        (own - theirs, "only this route", _ORANGE, "solid"),
        (theirs - own, "only the other", _GREEN, "dashed"),
    ):
        lines = [(at[tail], at[head]) for tail, head in sorted(arcs) if tail in at and head in at]
        if lines:
            axes.add_collection(
                LineCollection(lines, colors=colour, linestyles=dashes, linewidths=1.8, label=label)
            )


def _draw_plane(axes: Axes, instance: Instance, schedule: Schedule, other: Schedule | None) -> None:
    """Draw the route through its stops' locations, and the arcs in which `other` differs."""
    depot, *stops = exact_of(instance).nodes
    by_name = {node.name: node for node in stops}
    served = [by_name[name] for name in schedule.route]
    finish = finish_of(instance)
    path = [depot, *served, finish] if finish else [depot, *served]
    points = instance.locations[[node.location for node in path]]
    if instance.coordinates == "degrees":
        points = _as_map(axes, points, instance.speed)
    else:
        axes.set_aspect("equal", adjustable="datalim")
    few = len(path) <= _MOST_LABELS
    axes.plot(*points.T, color="#8a949e", linewidth=1 if few else 0.4, zorder=1)
    if few:
        for tail, head in pairwise(points):
            arrow = {"arrowstyle": "-|>", "color": "#8a949e", "linewidth": 0, "mutation_scale": 14}
            axes.annotate("", tail + 0.55 * (head - tail), tail, arrowprops=arrow)
    if other:
        at = {node.name: point for node, point in zip(path, points, strict=True)}
        _draw_differences(axes, at, schedule, other)
    kinds = np.array(
        [node.name if node is depot or node is finish else _kind(node) for node in path]
    )
    for kind, (marker, colour) in _KINDS.items():
        if (kinds == kind).any():
            size = 45 if few or kind in ("depot", "end") else 14
            x, y = points[kinds == kind].T
            axes.scatter(x, y, s=size, marker=marker, color=colour, label=kind, zorder=3)
    labels: dict[tuple[float, float], list[str]] = {}
    for node, (x, y) in zip(served, points[1:], strict=False):
        if few:
            labels.setdefault((x, y), []).append(_label(node.name))
    for point, names in labels.items():
        axes.annotate(", ".join(names), point, (5, 5), textcoords="offset points", fontsize=8)
    axes.margins(0.08)
    axes.set_title("Route", loc="left")
    _legend(axes)


def _draw_windows(
    axes: Axes, instance: Instance, lines: list[TimetableLine], span: tuple[float, float]
) -> None:
    """Draw a row for each line of the timetable, with its window, arrival, wait and service."""
    rows = np.arange(len(lines))
    few = len(lines) <= _MOST_LABELS
    bounded = [
        k
        for k, line in enumerate(lines)
        if line.latest is not None or line.earliest > lines[0].start
    ]
    opens = np.array([lines[k].earliest for k in bounded])
    closes = np.array(
        [span[1] if (latest := lines[k].latest) is None else min(latest, span[1]) for k in bounded]
    )
    if bounded:
        axes.barh(bounded, closes - opens, 0.7, opens, color=_PALE, edgecolor=_PALE, label="window")
    arrival, start, departure = np.array(
        [(line.arrival, line.start, line.departure) for line in lines], dtype=float
    ).T
    axes.plot(
        np.column_stack([arrival, departure]).ravel(),
        rows.repeat(2),
        color="#8a949e",
        linewidth=0.6,
    )
    for name, since, until, colour in (
        ("waiting", arrival, start, _ORANGE),
        ("service", start, departure, _BLUE),
    ):
        if (lasts := until > since).any():
            axes.hlines(
                rows[lasts],
                since[lasts],
                until[lasts],
                colour,
                linewidth=3 if few else 1,
                label=name,
            )
    axes.scatter(arrival, rows, s=14 if few else 3, color=_INK, label="arrival", zorder=3)
    if few:
        places = [
            f" ({_label(line.place)})" if instance.location_names and line.place else ""
            for line in lines
        ]
        axes.set_yticks(
            rows,
            [_label(line.stop) + place for line, place in zip(lines, places, strict=True)],
            fontsize=8,
        )
    else:
        axes.set_ylabel("position in the route")
    axes.set_ylim(len(lines), -1)
    axes.set_title("Windows", loc="left")
    _legend(axes)


def _ring_differences(
    axes: Axes, lines: list[TimetableLine], schedule: Schedule, other: Schedule
) -> None:
    """Ring each stop that the other route reaches from a different predecessor."""
    theirs = set(_arcs(other))
    rows = [row for row, arc in enumerate(_arcs(schedule), 1) if arc not in theirs]
    if rows:
        axes.scatter(
            [lines[row].arrival for row in rows],
            rows,
            s=70 if len(lines) <= _MOST_LABELS else 18,
            facecolors="none",
            edgecolors=_ORANGE,
            label="differs",
            zorder=4,
        )
        _legend(axes)


def _draw_load(axes: Axes, instance: Instance, lines: list[TimetableLine]) -> None:
    """Draw the load on board over time, and the capacity if there is one."""
    times = [line.departure for line in lines]
    loads = [line.load for line in lines]
    axes.fill_between(times, loads, step="post", color=_BLUE, alpha=0.15, linewidth=0)
    axes.step(times, loads, where="post", color=_BLUE, label="on board")
    capacity = instance.arrays.capacity
    if capacity < np.inf:
        axes.axhline(capacity, color=_ORANGE, linestyle="--", label="capacity")
    highest = max(*loads, capacity if capacity < np.inf else 0)
    axes.set_ylim(0, 1.1 * highest or 1)
    axes.set_title("Load", loc="left")
    _legend(axes)


def _mark_time(axes: Axes, span: tuple[float, float], clock: bool) -> None:
    """Set up a panel's time axis. With `clock`, its ticks are round clock times."""
    axes.set_xlim(span)
    axes.set_xlabel("time")
    step = next((step for step in _CLOCK_STEPS if 8 * step >= span[1] - span[0]), None)
    axes.xaxis.set_major_locator(MultipleLocator(step) if clock and step else MaxNLocator(6))
    if clock:
        axes.xaxis.set_major_formatter(FuncFormatter(lambda time, _: clock_time(max(0, time))))


class _ShownFigure(Figure):
    """A notebook shows this figure even if pyplot has never been imported."""

    def _repr_png_(self) -> bytes:
        """Return the figure as PNG, which is how a notebook asks for it."""
        return _content(self, "png")


def _title(instance: Instance, schedule: Schedule, other: Schedule | None) -> str:
    """Name the instance and the route's costs, and say how the other route compares."""
    title = f"{_label(instance.name, 50)}: {costs_text(instance, schedule)}"
    if not schedule.feasible:
        title += f"; it breaks {counted(len(schedule.violations), 'rule')}"
    if other:
        cost = "no feasible route" if other.cost is None else cost_text(instance, other.cost)
        apart = len(set(_arcs(schedule)) - set(_arcs(other)))
        title += f"\nagainst {cost}, from which it differs in {counted(apart, 'arc')}"
    return title


def _draw(instance: Instance, schedule: Schedule, other: Schedule | None) -> Figure:
    """Draw a route's figure: its map if there are coordinates, its time windows and its load."""
    lines = entries(instance, schedule)
    mapped = instance.locations is not None
    height = max(6, 3 + 0.16 * len(lines)) if len(lines) <= _MOST_LABELS else 7
    figure = _ShownFigure((13 if mapped else 8, height), layout="constrained")
    mosaic = [["plane", panel] if mapped else [panel] for panel in ("windows", "load")]
    panels = figure.subplot_mosaic(mosaic, height_ratios=[3, 1])  # type: ignore[arg-type]
    figure.suptitle(_title(instance, schedule, other))
    if mapped:
        _draw_plane(panels["plane"], instance, schedule, other)
    length = lines[-1].departure - lines[0].start or 1
    span = (lines[0].start - 0.02 * length, lines[0].start + 1.1 * length)
    _draw_windows(panels["windows"], instance, lines, span)
    if other:
        _ring_differences(panels["windows"], lines, schedule, other)
    _draw_load(panels["load"], instance, lines)
    for panel in ("windows", "load"):
        _mark_time(panels[panel], span, instance.clock_times)
    panels["windows"].set_xlabel("")
    return figure


def draw(instance: Instance, schedule: Schedule, other: Schedule | None = None) -> Figure:
    """Draw a route, and where it differs from `other`. The plane needs coordinates."""
    with matplotlib.rc_context(_SETTINGS):
        return _draw(instance, schedule, other)


def _content(figure: Figure, kind: str) -> bytes:
    """Return a figure as the content of a "png", "svg" or "pdf" file."""
    content = io.BytesIO()
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format=kind, dpi=120)
    return content.getvalue()


def picture(
    instance: Instance, schedule: Schedule, kind: str, other: Schedule | None = None
) -> bytes:
    """Return the content of a "png", "svg" or "pdf" file with the route's picture."""
    return _content(draw(instance, schedule, other), kind)
