"""What passes between a solver and the child process that runs its model."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

from pdptw_bench.problem.ticks import Ticks


class PeerJob(NamedTuple):
    """The problem that a model is to solve, and the time by which it must end."""

    ticks: Ticks
    objective: str
    deadline: float  # on the clock of `time.time`, which processes share

    def remaining(self) -> float:
        """Return the seconds that are left, but never so many that a library's clock overflows."""
        return min(max(0.0, self.deadline - time.time()), 1e9)


class News(NamedTuple):
    """A finding of the model.

    It is sent as soon as it is known, since the child may be killed at any moment.
    """

    route: list[int] | None = None  # better than any before
    bound: int | None = None  # in ticks
    proved: bool = False  # that this route is optimal or, without one, that none exists
    reason: str | None = None  # why the model has no route
    stats: dict[str, Any] | None = None
    start: bool = False  # the route is our construction's, not the library's


Tell = Callable[[News], None]


def too_large(library: str) -> News:
    """Return the news that a library cannot hold the instance's numbers exactly."""
    return News(
        reason=f"the times or loads are too large for {library} to hold exactly; "
        "use larger units or fewer decimals"
    )
