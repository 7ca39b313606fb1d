"""This module words what the command `check` says of a route."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pdptw_bench.problem.clock import decimal, duration
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.schedule import Schedule, Violation
from pdptw_bench.report.route.timetable import (
    cost_text,
    costs_text,
    print_line,
    print_remarks,
    print_timetable,
)
from pdptw_bench.report.route.timetable_files import records
from pdptw_bench.solving.claims import tolerance


class Yardstick(NamedTuple):
    """A yardstick is what is known of an instance's optimum: the best cost and a lower bound."""

    cost: float | None
    bound: float | None
    shipped: bool  # whether it is the shipped reference, and not what `dp` has just found
    verified: bool = False
    route: list[str] | None = None  # the route that has that cost


class CheckedRoute(NamedTuple):
    """This is a judged route, with what is known of the optimum and what its file states."""

    instance: Instance
    schedule: Schedule
    reference: Yardstick | None
    stated: Mapping[str, Any] = {}  # what `stated_facts` says of the cost in the route's file

    @property
    def optimum(self) -> float | None:
        """The optimal cost if it is proved, and otherwise None."""
        known = self.reference
        return known.cost if known and known.cost == known.bound else None

    @property
    def gap(self) -> float | None:
        """The gap to the optimum, in percent.

        It is None for an infeasible route, without a proved optimum, or above an optimum of 0.
        """
        cost, optimum = self.schedule.cost, self.optimum
        if cost is None or optimum is None:
            return None
        if cost - optimum <= tolerance(self.instance):
            return 0.0
        return 100 * (cost - optimum) / optimum if optimum else None

    def record(self) -> dict[str, Any]:
        """Return the verdict as the dict that `check --json` prints."""
        instance, schedule, reference, stated = self
        return {
            "instance": instance.name,
            "objective": instance.objective,
            "feasible": schedule.feasible,
            "violations": [v._asdict() | getattr(v, "__dict__", {}) for v in schedule.violations],
            "cost": schedule.cost,
            "optimum": self.optimum,
            "gap_percent": self.gap,
            "bound": reference.bound if reference else None,
            "route": schedule.route,
            "timetable": records(instance, schedule),
            "reference_shipped": bool(reference and reference.shipped),
            "reference_verified": bool(reference and reference.verified),
            "stated_cost": stated.get("stated_cost"),
            "cost_agrees": stated.get("cost_agrees"),
        }


def fleet_record(name: str, faults: list[Violation]) -> dict[str, Any]:
    """Return the dict that `check --json` prints for rules that a fleet's routes break together."""
    return {"instance": name, "feasible": False, "violations": [f._asdict() for f in faults]}


def _gap_text(verdict: CheckedRoute, reference: Yardstick) -> str:
    """Say how far the route is from the optimum, or why that is not known."""
    instance = verdict.instance
    gap = verdict.gap
    if gap == 0:
        source = ", by the shipped reference" if reference.shipped else ""
        return f"Gap 0%: this route is optimal{source}."
    if verdict.optimum is not None:
        if gap is None:
            percent = ""
        elif gap >= 0.005:
            percent = f"Gap {gap:.2f}%: "
        else:
            percent = "Gap under 0.01%: "
        prover = "the shipped reference is" if reference.shipped else "dp proves"
        return f"{percent}{prover} an optimum of {cost_text(instance, verdict.optimum)}."
    known = {"its best route costs": reference.cost, "its lower bound is": reference.bound}
    facts = [f"; {text} {cost_text(instance, v)}" for text, v in known.items() if v is not None]
    if reference.shipped:
        why = "the shipped reference is open"
    else:
        why = "dp proved no optimum within its limits"
    return f"No gap: {why}{''.join(facts)}."


def _print_broken(name: str, faults: list[Violation], clock: bool) -> None:
    """Print the rules that are broken. With `clock`, lateness is given in minutes."""
    noun = "rules" if len(faults) > 1 else "rule"
    print_line(f"{name}: breaks {len(faults)} {noun}", "bold")
    for fault in faults:
        in_minutes = clock and fault.rule == "window"
        print_line(f"  {fault.words(duration(fault.amount or 0, in_minutes))}")


def print_verdict(verdict: CheckedRoute, first: bool) -> None:
    """Print a route's verdict and timetable, after a blank line unless it is the `first`."""
    instance, schedule, reference, stated = verdict
    if not first:
        print_line("")
    if schedule.feasible:
        print_line(f"{instance.name}: feasible, {costs_text(instance, schedule)}", "bold")
    else:
        _print_broken(instance.name, schedule.violations, instance.clock_times)
    if stated.get("cost_agrees") is False and schedule.cost is not None:
        said, true = (decimal(cost) for cost in (stated["stated_cost"], schedule.cost))
        print_line(f"The file states a cost of {said}, but the judge finds {true}.", "yellow")
    if reference:
        print_line(_gap_text(verdict, reference))
    print_remarks(instance, schedule)
    print_line("")
    print_timetable(instance, schedule)


def print_fleet_faults(name: str, faults: list[Violation]) -> None:
    """Print the rules that the routes of a fleet break together."""
    print_line("")
    _print_broken(f"{name}, all routes together", faults, clock=False)
