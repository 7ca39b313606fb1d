"""A solver is a function `(instance, seed, budget, *, option=default, ...)`.

It returns a route, an `Answer` or None. Its keyword-only parameters are its options.
"""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Protocol, TypeVar

from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.rules import checked_rules
from pdptw_bench.solving.budget import Budget
from pdptw_bench.solving.result import Answer, Route

Files = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


class Solver(Protocol):
    """The form of a solver: any function with these arguments (docs/own-solver.md).

    Each further parameter needs a default, and is an option of the solver.

    Args:
        instance: The `Instance` to solve, under its `objective`.
        seed: A whole number, for all of the solver's random choices.
        budget: The `Budget`.

    Returns:
        The stops in order, as names or node numbers and without the depot; an `Answer`; or None.
    """

    def __call__(
        self, instance: Instance, seed: int, budget: Budget, /
    ) -> Answer | Route | None: ...


@dataclass(frozen=True)
class Traits:
    """The facts that are declared about a solver. `solver` describes most of the fields."""

    deterministic: bool = False
    version: str = ""
    prepare: Callable[[], object] | None = None
    requires: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    folder: str = ""  # where the paths of `files` start; see `home`
    is_program: bool = False
    label: str | None = None  # shown in place of its name; its seeds still derive from the name
    supports: tuple[str, ...] = ()

    def home(self) -> Path:
        """Return the folder where the paths of `files` start.

        That is `folder`, or the working directory on a machine that lacks it.
        """
        return Path(self.folder if os.path.isdir(self.folder) else "").absolute()


def paths_of(files: Files) -> tuple[str, ...]:
    """Return one path, or several, as a tuple of strings."""
    if isinstance(files, str | os.PathLike):
        return (os.fspath(files),)
    return tuple(os.fspath(file) for file in files)


_Function = TypeVar("_Function", bound=Callable[..., Any])


def solver(
    *,
    deterministic: bool = False,
    version: str = "",
    prepare: Callable[[], object] | None = None,
    requires: tuple[str, ...] = (),
    files: Files = (),
    supports: str | Iterable[str] = (),
) -> Callable[[_Function], _Function]:
    """Declare facts about a solver function, as in `@pb.solver(deterministic=True)`.

    A solver works without it.

    Args:
        deterministic: Whether it ignores the seed. If so, a run gives it only one trial.
        version: Change this when results change for a reason that the code does not show. A run
            reuses stored trials only if they are of the same version.
        prepare: A function without arguments, called once in each process before any clock starts.
            Import and compile there.
        requires: The packages that it needs, as pip names them. If one is missing, `solve` and
            `run` raise `InputError`. Their versions count as part of the solver's.
        files: Programs or data that it uses, with paths from the folder of its own file. Their
            content counts as part of its version.
        supports: The further rules that it keeps. So far there is one, "before". On an instance
            with a rule that is not named here, the solver is not called and the status is
            "unknown".

    Returns:
        A decorator, which marks the function and returns it.

    Raises:
        InputError: `supports` names an unknown rule.
    """
    rules = checked_rules(supports)

    def mark(function: _Function) -> _Function:
        """Attach the declared facts to the function, and return it."""
        own_file = getattr(function, "__globals__", {}).get("__file__")
        paths = paths_of(files)
        folder = os.path.abspath(os.path.dirname(own_file or ""))
        traits = Traits(deterministic, version, prepare, requires, paths, folder if paths else "")
        vars(function)["_traits"] = replace(traits, supports=rules)
        return function

    return mark


def traits_of(function: Solver) -> Traits:
    """Return what has been declared about a solver, or the defaults if nothing has."""
    if isinstance(function, partial) and not hasattr(function, "_traits"):
        # A partial inherits the traits of its function, but is never taken as deterministic: its
        # arguments may make it random, and its seeds must stay the same from release to release.
        return replace(traits_of(function.func), deterministic=False)
    return getattr(function, "_traits", Traits())
