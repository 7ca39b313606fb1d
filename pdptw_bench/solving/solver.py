"""A solver is a function `(instance, seed, budget, *, option=default, ...)`.

It returns a route, an `Answer` or None. Its keyword-only parameters are its options.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from pdptw_bench.problem.instance import Instance
from pdptw_bench.solving.budget import Budget
from pdptw_bench.solving.result import Answer, Route


class Solver(Protocol):
    def __call__(
        self, instance: Instance, seed: int, budget: Budget, /
    ) -> Answer | Route | None: ...


@dataclass(frozen=True)
class Traits:
    deterministic: bool = False
    version: str = ""
    prepare: Callable[[], object] | None = None
    requires: tuple[str, ...] = ()


_Function = TypeVar("_Function", bound=Callable[..., Any])


def solver(
    *,
    deterministic: bool = False,
    version: str = "",
    prepare: Callable[[], object] | None = None,
    requires: tuple[str, ...] = (),
) -> Callable[[_Function], _Function]:
    """Optional facts about a solver function.

    deterministic: it ignores the seed, so a run gives it one trial.
    version: raise it when results change, so that a run never mixes old trials with new.
    prepare: imports and compiles; called once in each process, before any clock starts.
    requires: the distributions that it needs; their versions count as part of its own.
    """

    def mark(function: _Function) -> _Function:
        vars(function)["_traits"] = Traits(deterministic, version, prepare, requires)
        return function

    return mark


def traits_of(function: Solver) -> Traits:
    return getattr(function, "_traits", Traits())
