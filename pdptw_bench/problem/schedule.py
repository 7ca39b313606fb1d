"""Define what the judge returns: a route's timetable, its costs and the rules that it breaks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pdptw_bench.problem.clock import decimal
from pdptw_bench.problem.errors import listed


class Row(NamedTuple):
    """One line of a timetable, in the instance's own units.

    Attributes:
        stop: The stop's name. The last row of a closed route is "depot" after a return, or "end" at
            an `end_location`.
        arrival: When the vehicle arrives.
        start: When service starts: on arrival, or when the window opens if that is later.
        departure: When service ends and the vehicle leaves.
        load: What is on board when it leaves.
    """

    stop: str
    arrival: float
    start: float
    departure: float
    load: float


class Violation(NamedTuple):
    """A rule that a route breaks. `str(violation)` says it in words.

    Attributes:
        rule: "unknown" (no such stop), "repeated", "missing", "precedence" (a delivery before its
            pickup), "before" (a stop ahead of one that it must follow), "road" (no road from the
            stop before), "window" or "capacity".
        stop: The name of the stop where it is broken.
        amount: The lateness for "window", the overload for "capacity", and otherwise None.
    """

    rule: str
    stop: str
    amount: float | None = None

    def __str__(self) -> str:
        return self.words(decimal(self.amount or 0))

    def words(self, amount: str) -> str:
        """Say it in words, with the amount written in your own way.

        Args:
            amount: The text to show for the lateness or the overload, such as "5 min".

        Returns:
            A clause such as "3+ is reached 5 min too late".
        """
        if (self.rule, self.stop) == ("capacity", "depot"):
            return f"the load is {amount} above the capacity on leaving the depot"
        return {
            "unknown": "{stop} is not a stop of this instance",
            "repeated": "{stop} is served more than once",
            "missing": "{stop} is never served",
            "precedence": "{stop} comes before its pickup",
            "before": "{stop} comes before a stop that it must follow",
            "road": "no road leads to {stop} from the stop before",
            "window": "{stop} is reached {amount} too late",
            "capacity": "the load is {amount} above the capacity after {stop}",
        }[self.rule].format(stop=self.stop, amount=amount)


class Premature(Violation):
    """A violation of `before` that also lists the stops that had to come first.

    They are kept in an attribute, since the tuple `Violation` has no field for them.
    """

    awaited: Sequence[str] = ()  # a copy that is made from the fields alone does not know them

    def words(self, amount: str) -> str:
        if not self.awaited:
            return super().words(amount)
        return f"{self.stop} comes before {listed(self.awaited, 5)}, which it must follow"


@dataclass(frozen=True)
class Schedule:
    """What `judge` finds: a route's timetable, its costs and the rules that it breaks.

    An infeasible route is still driven as given, so it has `rows` and the three measures too. A
    missing road then takes no time.

    Attributes:
        route: The stops' names, without the depot and without any unknown stop.
        rows: A `Row` for each stop of `route`, and one more for the end of a closed route.
        violations: A `Violation` for each broken rule; empty if the route is feasible.
        makespan: The time from the depot's opening to the end of the route.
        travel: The sum of the travel times.
        cost: The measure that the instance's objective names, or None if a rule is broken.
        duration: The time from leaving to the end of the route. For this the vehicle puts off
            leaving to avoid waiting, as far as the deadlines allow.
        departure: When the vehicle leaves the depot in `rows`. That is the depot's opening, except
            under the objective "duration".
    """

    route: list[str]
    rows: list[Row]
    violations: list[Violation]
    makespan: float
    travel: float
    cost: float | None
    duration: float = 0
    departure: float = 0

    @property
    def feasible(self) -> bool:
        """Whether the route keeps every rule."""
        return not self.violations
