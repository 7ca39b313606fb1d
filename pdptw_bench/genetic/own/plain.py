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
    """An operator returned something of the wrong kind. The arguments, in a row, say what."""


def _whole_numbers(returned: Any, stops: int) -> np.ndarray:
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
    """The operator gets copies, which it may change or keep."""
    father, mate, child = own.given[0].copy, own.given[1].copy, own.child
    memory, pack = memoryview(child), struct.Struct(f"{len(child)}q").pack_into  # type: ignore[arg-type]
    value, crosses = memoryview(own.value), role == "crossover"  # type: ignore[arg-type]

    def breed(_: int) -> None:
        route = (
            operator(arrays, father(), mate(), rng) if crosses else operator(arrays, father(), rng)
        )
        try:  # each is several times as quick as NumPy's assignment, and takes only whole routes
            if type(route) is list:
                pack(memory, 0, *route)
            else:
                memory[:] = route
        except (TypeError, ValueError, struct.error):
            child[0] = 0
            child[:] = _whole_numbers(route, len(child))

    def score(_: int) -> None:
        fitness = operator(arrays, father())
        if not isinstance(fitness, float) and not isinstance(fitness, Real):
            raise WrongAnswerError(f"{quoted(fitness)}, and not a number")
        value[0] = float(fitness)  # type: ignore[call-overload]

    return CFunction(score if role == "fitness" else breed)
