"""What a back end can be asked to do."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pdptw_bench.harness.running.recipe import Parcel, Recipe


class Job(NamedTuple):
    """One trial of a solver or, without an instance, only the solver's preparation.

    It is answered with an `Outcome` for the store, unless `whole` is set. Then it is answered with
    what `attempt` returns.
    """

    slot: int  # a number for the recipe, under which a worker keeps the prepared solver
    recipe: Recipe
    parcel: Parcel | None = None
    seed: int = 0
    whole: bool = False
    explain: bool = False  # if it is `whole`: find out why there is no route, as `solve` does


class Call(NamedTuple):
    """A call of one of our own functions, which is answered with what that returns.

    If its worker hangs or dies, it is answered with a `SolverError`.
    """

    function: Callable[[], Any]  # for a worker, it must be possible to pickle this
    time_limit: float = float("inf")
