"""Operators in plain Python, as C functions that a kernel can call."""

import struct
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from pdptw_bench.genetic.own.calls import Own
from pdptw_bench.problem.errors import quoted
from pdptw_bench.problem.instance import Arrays
from pdptw_bench.solving.kernels.primitives import CFunction


class WrongAnswerError(Exception):
    """An operator returned something of the wrong kind. Its `args`, joined by spaces, say what."""


def _whole_numbers(returned: Any, stops: int) -> np.ndarray:
    """Convert what an operator returned to `stops` whole numbers, or raise WrongAnswerError."""
    try:
        route = np.asarray(returned)
    except (TypeError, ValueError):
        route = np.asarray(None)
    if route.ndim != 1 or route.dtype.kind not in "iuf":
        raise WrongAnswerError(f"{quoted(returned)}, and not one array of nodes")
    if len(route) != stops:
        raise WrongAnswerError(len(route), "nodes, where a route has", stops)
    if not (whole := np.isfinite(route) & (route == np.round(route))).all():
        raise WrongAnswerError(route[~whole][0], "as a node")
    return route.clip(-(2**62), 2**62) if route.dtype.kind == "f" else route


def c_function(
    role: str, operator: Callable[..., Any], own: Own, arrays: Arrays, rng: np.random.Generator
) -> Any:
    """Wrap a Python operator in a C function that takes its routes from `own` and answers there.

    The operator gets copies of the routes, which it may change or keep.
    """
    copy_father = own.given[0].copy
    copy_mate = own.given[1].copy
    child = own.child
    memory = memoryview(child)  # type: ignore[arg-type]
    pack = struct.Struct(f"{len(child)}q").pack_into
    value = memoryview(own.value)  # type: ignore[arg-type]
    is_crossover = role == "crossover"

    def breed(_: int) -> None:
        """Call the user's crossover or mutation, and copy the route it returns into `child`."""
        if is_crossover:
            route = operator(arrays, copy_father(), copy_mate(), rng)
        else:
            route = operator(arrays, copy_father(), rng)
        # Both ways of copying are several times as quick as NumPy's assignment, and both accept
        # only a complete route of integers.
        try:
            if type(route) is list:
                pack(memory, 0, *route)
            else:
                memory[:] = route
        except (TypeError, ValueError, struct.error):
            child[0] = 0  # marks the child as invalid if the next line raises
            child[:] = _whole_numbers(route, len(child))

    def score(_: int) -> None:
        """Call the user's fitness function, and put the number it returns into `value[0]`."""
        fitness = operator(arrays, copy_father())
        if not isinstance(fitness, float) and not isinstance(fitness, Real):
            raise WrongAnswerError(f"{quoted(fitness)}, and not a number")
        value[0] = float(fitness)  # type: ignore[call-overload]

    return CFunction(score if role == "fitness" else breed)
