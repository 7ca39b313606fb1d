"""Set up a user's operators for one search, and explain it if one of them fails."""

import ctypes
import sys
import threading
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np

from pdptw_bench.genetic.algorithm import Pause
from pdptw_bench.genetic.own import plain
from pdptw_bench.genetic.own.calls import ROLES, Nodes, Own, new_own
from pdptw_bench.genetic.own.steps import advance
from pdptw_bench.genetic.paper import Steps
from pdptw_bench.genetic.population import Population
from pdptw_bench.genetic.precedences import SuccessorLists, successor_lists
from pdptw_bench.genetic.search import Watcher
from pdptw_bench.problem.instance import Instance, ticks_of
from pdptw_bench.processes.clocks import off_the_clock
from pdptw_bench.solving.faults import one_line
from pdptw_bench.solving.finding.own_function import OwnFunction
from pdptw_bench.solving.result import RaisedError, SolverError

_MOST_SHOWN = 250  # the most stops of a route that a message lists


def _listed(route: Nodes) -> str:
    """Format a route as a list for a message, cut short if it is long."""
    shown = ", ".join(map(str, route[:_MOST_SHOWN].tolist()))
    if len(route) > _MOST_SHOWN:
        shown += ", ..."
    return f"[{shown}]"


def _no_permutation(child: Nodes) -> str:
    """Say why a child is no permutation of the stops, with the first fault of each kind."""
    counts = Counter(child.tolist())
    stops = range(1, len(child) + 1)
    faults = [f"has {node}, which is no stop" for node in counts if node not in stops][:1]
    faults += [f"repeats {node}" for node in stops if counts[node] > 1][:1]
    faults += [f"lacks {node}" for node in stops if not counts[node]][:1]
    what = f"no permutation of the stops 1 to {len(child)}"
    return f"returned {what}: {_listed(child)} {' and '.join(faults)}"


class OwnOperatorSession:
    """Runs Algorithm 1 with a user's operators, and turns their failures into exceptions."""

    def __init__(
        self, own: Own, operators: Mapping[str, OwnFunction], precedences: SuccessorLists
    ) -> None:
        self.own = own
        self._operators = operators
        self._precedences = precedences

    def _failure(self, error: BaseException | None) -> SolverError:
        """Return an error that says which operator failed, how, and on which routes."""
        role = ROLES[self.own.failed[0] - 1]
        father, mate = self.own.given
        kind = SolverError
        if isinstance(error, plain.WrongAnswerError):
            fault = f"returned {' '.join(map(str, error.args))}"
        elif error:
            kind = RaisedError
            fault = f"raised {one_line(error)}"
        else:
            fault = "returned NaN" if role == "fitness" else _no_permutation(self.own.child)
        given = f"The route was {_listed(father)}"
        if role == "crossover":
            given = f"The parents were the father {_listed(father)} and the mate {_listed(mate)}"
        return kind(f"the {role} {self._operators[role]} {fault}. {given}")

    def advance(self, population: Population, pause: Pause, ours: Steps) -> int:
        """Run the kernel until the pause, and raise a SolverError if an operator has failed.

        No exception can pass through a C function: Python hands it to `sys.unraisablehook` instead.
        So that hook is replaced meanwhile, by one that collects this thread's exceptions.
        """
        lost: list[Any] = []
        thread = threading.get_ident()
        hook = sys.unraisablehook

        def collect(unraisable: Any) -> None:
            """Keep an exception that this thread could not raise, and pass on those of others."""
            if threading.get_ident() == thread:
                lost.append(unraisable)
            else:
                hook(unraisable)

        sys.unraisablehook = collect
        try:
            result = advance(population, pause, ours, self.own, self._precedences)
        finally:
            sys.unraisablehook = hook
            thread = 0  # if another thread still calls `collect`, it now passes everything on
        if any(unraisable.exc_type is KeyboardInterrupt for unraisable in lost):
            raise KeyboardInterrupt
        if self.own.failed[0]:
            error = lost[-1].exc_value if lost else None
            raise self._failure(error) from error
        for unraisable in lost:  # no operator raised these; a finalizer may have
            hook(unraisable)
        return result


@contextmanager
def session(
    instance: Instance, seed: int, operators: Mapping[str, OwnFunction]
) -> Iterator[OwnOperatorSession]:
    """Wrap a user's operators in C functions, and yield a session that runs them.

    `operators` maps each role to its function. Any compiling is off the clock.
    """
    own = new_own(len(instance.names) - 1)
    arrays = instance.arrays
    rng = np.random.default_rng(seed)
    functions = {role: operator.load() for role, operator in operators.items()}
    pointers: dict[str, Any] = {}
    with ExitStack() as stack:
        if jitted := {role: one for role, one in functions.items() if hasattr(one, "py_func")}:
            with off_the_clock():
                from pdptw_bench.genetic.own import compiled

                father, mate = own.given
                context = compiled.OperatorArguments(
                    arrays, rng, father, mate, own.child, own.value
                )
                own = own._replace(context=stack.enter_context(compiled.kept(context)))
                for role, function in jitted.items():
                    pointers[role] = compiled.c_function(role, function, context)
        for role, function in functions.items():
            pointers[role] = pointers.get(role) or plain.c_function(
                role, function, own, arrays, rng
            )
        addresses: dict[str, Any] = {
            role: ctypes.cast(pointer, ctypes.c_void_p).value for role, pointer in pointers.items()
        }
        yield OwnOperatorSession(
            own._replace(**addresses), operators, successor_lists(ticks_of(instance))
        )


def watcher(function: OwnFunction) -> Watcher:
    """Wrap a user's `on_generation` function for `search`.

    Only True ends the search, and not whatever else a one-line function happens to return.
    """
    watch = function.load()

    def ends(generation: int, routes: Nodes, fitness: np.ndarray) -> bool:
        """Call the user's function, and return whether it asks to end the search."""
        try:
            answer = watch(generation, routes, fitness)
        except Exception as error:
            cause = f"raised {one_line(error)} at generation {generation}"
            raise RaisedError(f"on_generation {function} {cause}") from error
        return answer is True or answer is np.True_

    return ends
