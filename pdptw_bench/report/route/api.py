"""This module defines the public `plot`."""

from typing import Any

from matplotlib.figure import Figure

from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import Instance, checked_instance
from pdptw_bench.problem.judge import judge
from pdptw_bench.problem.schedule import Schedule
from pdptw_bench.report.route.picture import draw


def _judged(instance: Instance, given: Any, where: str) -> Schedule:
    """Judge a list of stops, or the route of a result. Refuse one that names an unknown stop."""
    route = getattr(given, "route", given)
    if route is None:
        raise InputError("there is no route to draw", where)
    schedule = judge(instance, route)
    for violation in schedule.violations:
        if violation.rule == "unknown":
            raise InputError(str(violation), where)
    return schedule


def plot(instance: Instance, route: Any, against: Any = None) -> Figure:
    """Draw a route on the plane, against its windows, and against the capacity.

    Args:
        instance: The `Instance`. Without coordinates, the plane is left out.
        route: The stops in order, as `judge` takes them, or anything that has a `route`, such as a
            `Result`. It may break rules.
        against: A second route in the same form, such as the optimum. The picture then shows the
            arcs that only one of the two has.

    Returns:
        A Matplotlib `Figure`. A notebook shows it, and its method `savefig` saves it.

    Raises:
        InputError: A route is missing, or names a stop that the instance does not have.
    """
    schedule = _judged(checked_instance(instance), route, "route")
    other = None if against is None else _judged(instance, against, "against")
    return draw(instance, schedule, other)
