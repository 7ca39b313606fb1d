"""Bring each objective down to one kind of question.

It asks: is there a route that leaves the depot at a given time, ends by a deadline, and travels at
most so much? Such a route is *wanted*.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from .driving import BrokenRule, drive
from .inputs import BAD_HINT, Timer, whole
from .labelling import label
from .narrowing import narrow
from .network import Network, NoRoute, Question, network_of, roads_of
from .problem import Problem

_MOST_CASES = 100_000


class Case(NamedTuple):
    """The routes that leave the depot from `first` to `last`, and advice on how to search them.

    No advice can hide a route. It only chooses among searches that are all complete.
    """

    first: int
    last: int
    backward: bool = False  # label from the route's end
    by_time: bool = False  # ask first for any route that ends in time, whatever it travels
    thorough: bool = False  # narrow the network with more care
    bounds: Any = None  # the case's hints as they were given, for part 2


Search = Callable[[Network, Case, Timer], list[int]]
"""Returns a wanted route of a narrowed network, or raises NoRoute."""


def search(net: Network, case: Case, timer: Timer) -> list[int]:
    """Search by labelling alone, without any of the bounds that hints can add."""
    return label(net, case.backward, case.by_time, [], timer)


def cases_of(hints: Any, last_departure: int) -> list[Case]:
    """List cases that cover every departure from 0 to the last, whatever the hints say."""
    cases = []
    covered = -1  # every departure up to this one has its case
    for hint in hints[:_MOST_CASES] if type(hints) is list else []:
        with suppress(*BAD_HINT):
            first = whole(hint.get("first", 0), 0, covered + 1, "first")
            last = whole(hint.get("last", last_departure), covered + 1, 2**62, "last")
            covered = min(last, last_departure)
            advice = {key: hint.get(key) is True for key in ("backward", "by_time", "thorough")}
            cases.append(Case(min(first, covered), covered, bounds=hint, **advice))
    if covered < last_departure:
        cases.append(Case(covered + 1, last_departure))
    return cases


def _question(problem: Problem, objective: str, most: int, case: Case) -> Question:
    """Ask a question that wants every route of the case which costs at most `most`."""
    service = sum(problem.service)
    if objective == "travel":
        deadline = problem.horizon
        most_travel = most
    else:
        # A route that leaves from `first` to `last` could also leave at `first`, and end no later.
        # Its time holds all its travel and all the service.
        deadline = case.last - case.first + most
        most_travel = most - service
    if case.by_time:  # this is so much that every route which ends in time is wanted
        most_travel = deadline - service
    return Question(case.first, deadline, most_travel)


def _costs_at_most(problem: Problem, route: list[int], objective: str, most: int) -> bool:
    """Whether a route is feasible, and costs no more than `most`."""
    try:
        return drive(problem, route, objective) <= most
    except BrokenRule:
        return False


def _narrower(case: Case) -> list[Case]:
    """Cover the routes of a case by narrower questions, after its own found one too dear."""
    if case.by_time:
        return [case._replace(by_time=False)]
    if case.first == case.last:
        raise ArithmeticError("the search found a route that the judge rejects")
    middle = (case.first + case.last) // 2
    return [case._replace(last=middle), case._replace(first=middle + 1)]


def cheaper_route(
    problem: Problem, objective: str, most: int, hints: Any, timer: Timer, search: Search
) -> list[int] | None:
    """Return a route that costs at most `most`, or None if there is none."""
    if most < 0:
        return None
    roads = roads_of(problem, timer)
    # Only for the duration may leaving later pay, and only until every window has opened.
    last_departure = max(problem.earliest) if objective == "duration" else 0
    cases = cases_of(hints, last_departure)
    while cases:
        timer.check()
        case = cases.pop()
        try:
            net = network_of(problem, roads, _question(problem, objective, most, case))
            route = search(narrow(net, case.thorough, timer), case, timer)
        except NoRoute:
            continue
        if _costs_at_most(problem, route, objective, most):
            return route
        cases += _narrower(case)
    return None
