"""These types hold a solver's answer, the judged result, and the ways in which a solver fails."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from numpy.typing import NDArray

Route = Sequence[str] | Sequence[int] | NDArray[Any]
"""A route is a sequence of stop names or node numbers, without the depot."""


class Status(StrEnum):
    """How a solve ended. Each member is also a string, so `status == "optimal"` works.

    Attributes:
        OPTIMAL: There is a route, and the solver says that it proved it optimal.
        FEASIBLE: There is a route, but no proof that it is optimal.
        INFEASIBLE: The solver says that it proved that no route exists.
        UNKNOWN: There is neither a feasible route nor a proof.
    """

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Answer:
    """What a solver returns if it has more to say than a bare route.

    Attributes:
        route: The stops in order, as names or node numbers, without the depot; or None.
        proved: The claim that `route` is optimal or, without a route, that none exists.
        bound: A proven lower bound on the cost, in the instance's own units.
        reason: Why there is no route.
        stats: Any figures of the solver's own, by name. Reports use "evaluations" if it is there.
    """

    route: Route | None = None
    proved: bool = False
    bound: float | None = None
    reason: str | None = None
    stats: Mapping[str, Any] = field(default_factory=dict)


class Improvement(NamedTuple):
    """A feasible route that was better than all before it in the same solve.

    Attributes:
        cpu_seconds: The solver's CPU time when it reported or returned the route.
        evaluations: Its count of evaluations then, or None if it gave none.
        cost: The route's cost, as the judge computed it.
    """

    cpu_seconds: float
    evaluations: int | None
    cost: float


class Sample(NamedTuple):
    """The fitness of a genetic algorithm's population, with penalties, in the instance's own units.

    Attributes:
        generation: How many generations were complete; 0 for the first population.
        best: The fitness of its fittest member.
        mean: The mean fitness of its members.
    """

    generation: int
    best: float
    mean: float


class Extras(NamedTuple):
    """The facts about a solve that the store keeps, but that `Result` does not make public."""

    wall_seconds: float = 0.0
    walls: tuple[float, ...] = ()  # the wall seconds of each improvement
    fault: str | None = None  # the status of a program that failed; the result has the reason


@dataclass(frozen=True)
class Result:
    """What `solve` returns: the solver's best route as judged, in the instance's own units.

    Attributes:
        status: A `Status`: "optimal", "feasible", "infeasible" or "unknown".
        cost: The route's cost under the objective, or None without a feasible route.
        bound: The solver's lower bound, or None. It equals `cost` if the route is optimal.
        route: The stops' names in order, without the depot; None without a feasible route.
        cpu_seconds: The solver's CPU time, with its preprocessing but without compilation
            (docs/metrics.md#time).
        reason: Why there is no route, or how a program failed after it had printed one. Otherwise
            None.
        stats: The solver's own figures, such as "evaluations" or "labels".
        improvements: An `Improvement` for each new best route, in the order found.
        samples: From a genetic algorithm, a `Sample` each time that its count of generations has
            grown by about a quarter, and one at the end.
    """

    status: Status
    cost: float | None
    bound: float | None
    route: list[str] | None
    cpu_seconds: float
    reason: str | None
    stats: dict[str, Any]
    improvements: tuple[Improvement, ...] = field(default=(), repr=False)
    _extras: Extras = field(default_factory=Extras, repr=False, compare=False)
    samples: tuple[Sample, ...] = field(default=(), repr=False, kw_only=True)


class SolverError(RuntimeError):
    """A solver's answer is malformed or not a route of the instance, or a program failed."""


class FalseClaimError(SolverError):
    """A solver claimed an optimum, a bound or infeasibility, and the claim was refuted."""


class RaisedError(SolverError):
    """A user's function, which one of our solvers called, raised an exception."""


def extras_of(result: Result) -> Extras:
    """Return the facts about a solve that are not part of the public API."""
    return result._extras
