"""This module prints a solve's result and its route's timetable in the terminal."""

from functools import partial

from rich import box
from rich.cells import cell_len
from rich.table import Table

from pdptw_bench.problem.clock import clock_time
from pdptw_bench.problem.instance import Instance, exact_of, is_closed
from pdptw_bench.problem.judge import judge
from pdptw_bench.problem.schedule import Schedule
from pdptw_bench.report.cells import number, seconds
from pdptw_bench.report.route.timetable_files import Solved, entries, remark
from pdptw_bench.report.route.understood import understood
from pdptw_bench.report.terminal.console import console
from pdptw_bench.report.text import printable
from pdptw_bench.solving.result import Result

_NAMES = ("stop", "place")


def amount(instance: Instance, value: float) -> str:
    """Format a time or a cost with up to six decimals, which keep the user's own digits.

    Two are enough for an instance with clock times, and for a value of at least 1 that comes from
    unrounded distances, whose further digits are those of a square root.
    """
    scale = exact_of(instance).time_scale
    computed = instance.travel_times is None and instance.rounding == "none" and scale > 10**4
    return number(value, 2 if (computed and value >= 1) or instance.clock_times else 6)


def cost_text(instance: Instance, cost: float) -> str:
    """Format a cost, with the unit "min" if the instance has clock times or a speed."""
    return amount(instance, cost) + (" min" if instance.clock_times or instance.speed else "")


def costs_text(instance: Instance, schedule: Schedule) -> str:
    """Format a route's cost under the objective, and under the other objectives in brackets.

    The brackets leave out the duration if it equals the makespan.
    """
    costs = {
        "makespan": schedule.makespan,
        "travel": schedule.travel,
        "duration": schedule.duration,
    }
    own = cost_text(instance, costs.pop(instance.objective))
    if schedule.duration == schedule.makespan:
        costs.pop("duration", None)
    others = ", ".join(f"{name} {cost_text(instance, cost)}" for name, cost in costs.items())
    return f"{instance.objective} {own} ({others})"


def _time_text(instance: Instance, time: float) -> str:
    """Format a time as a clock time if the instance uses those, or else as a number."""
    return clock_time(time) if instance.clock_times else amount(instance, time)


def print_remarks(instance: Instance, schedule: Schedule | None) -> None:
    """Print when the vehicle should leave, and whether the times are of straight lines."""
    if schedule and schedule.feasible:
        delay = schedule.makespan - schedule.duration
        if instance.objective == "duration":
            print_line(f"Leave at {_time_text(instance, schedule.departure)}.")
        elif delay:
            later = _time_text(instance, schedule.departure + delay)
            print_line(f"The duration counts from {later}: leaving then would end no later.")
    if said := remark(instance):
        print_line(said)


def print_timetable(instance: Instance, schedule: Schedule) -> None:
    """Print a route's timetable, without the columns that would be empty."""
    time = partial(_time_text, instance)
    lines = entries(instance, schedule)
    opening = lines[0].earliest
    final = len(lines) - 1 if is_closed(instance) else None  # the line of the return or the end
    columns = {
        "stop": [printable(line.stop) for line in lines],
        "place": [printable(line.place) if instance.location_names else "" for line in lines],
        "opens": [time(line.earliest) if line.earliest > opening else "" for line in lines],
        "closes": ["" if line.latest is None else time(line.latest) for line in lines],
        "arrive": [time(line.arrival) if k else "" for k, line in enumerate(lines)],
        "start": [time(line.start) if k not in (0, final) else "" for k, line in enumerate(lines)],
        "leave": [time(line.departure) if k != final else "" for k, line in enumerate(lines)],
        "load": [number(line.load, 6) for line in lines]
        if any(line.load for line in lines)
        else [],
    }
    shown = {title: cells for title, cells in columns.items() if any(cells)}
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for title in shown:
        text = title in _NAMES
        table.add_column(
            title, justify="left" if text else "right", overflow="fold", no_wrap=not text
        )
    for row in zip(*shown.values(), strict=True):
        table.add_row(*row)
    # Names fold to fit the terminal, but a number is never cut short.
    widths = {title: max(map(cell_len, [title, *cells])) for title, cells in shown.items()}
    out = console()
    least_width = sum(
        2 + (min(width, 12) if title in _NAMES else width) for title, width in widths.items()
    )
    out.width = max(out.width, least_width)
    out.print(table)


def print_line(text: str, style: str | None = None) -> None:
    """Print a text without wrapping it, so that a pipe gets it as one line."""
    console().print(printable(text), style=style, soft_wrap=True)


def _bound_text(instance: Instance, result: Result) -> str:
    """Return the clause that gives the lower bound of an unproved result, or else ""."""
    unproved = result.bound is not None and result.status in ("feasible", "unknown")
    return f"; lower bound {cost_text(instance, result.bound or 0)}" if unproved else ""


def print_briefly(solved: Solved) -> None:
    """Print a solve's status, cost and bound in one line."""
    instance, _, result = solved
    cost = (
        "" if result.cost is None else f", {instance.objective} {cost_text(instance, result.cost)}"
    )
    print_line(f"{instance.name}: {result.status}{cost}{_bound_text(instance, result)}")


def print_result(solved: Solved, first: bool = True) -> None:
    """Print a solve in full, with its timetable, after a blank line unless it is the `first`."""
    instance, solver, result = solved
    if not first:
        print_line("")
    schedule = None if result.route is None else judge(instance, result.route)
    costs = f", {costs_text(instance, schedule)}" if schedule else ""
    print_line(f"{instance.name}: {result.status}{costs}", "bold")
    bound = _bound_text(instance, result)
    plain = " as uncompiled code" if result.stats.get("uncompiled") is True else ""
    least = "at least " if result.stats.get("cpu_incomplete") is True else ""
    print_line(f"{solver} took {least}{seconds(result.cpu_seconds)} s of CPU{plain}{bound}")
    for line in understood(instance):
        print_line(line)
    if result.reason:
        print_line(result.reason)
    print_remarks(instance, schedule)
    if schedule:
        print_line("")
        print_timetable(instance, schedule)
