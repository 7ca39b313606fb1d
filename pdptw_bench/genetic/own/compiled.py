"""Operators under `numba.njit`, as C functions that a kernel calls without Python in between.

A C function takes one address. There we keep a `OperatorArguments`, laid out as numba passes it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.extending import intrinsic

from pdptw_bench.genetic.own.calls import Nodes
from pdptw_bench.genetic.own.plain import WrongAnswerError
from pdptw_bench.problem.instance import Arrays

_BYTES = 4096  # several times what a context takes


class OperatorArguments(NamedTuple):
    arrays: Arrays
    rng: np.random.Generator
    father: Nodes
    mate: Nodes
    child: Nodes
    value: np.ndarray


def _pointer(target: Any, builder: Any, address: Any, kind: Any) -> Any:
    return builder.inttoptr(address, target.get_value_type(kind).as_pointer())


@intrinsic
def _store(typing: object, address: Any, context: Any) -> Any:
    def generate(target: Any, builder: Any, _: object, arguments: Any) -> Any:
        assert target.get_abi_sizeof(target.get_value_type(context)) <= _BYTES
        target.nrt.incref(builder, context, arguments[1])
        builder.store(arguments[1], _pointer(target, builder, arguments[0], context))
        return target.get_dummy_value()

    return numba.void(address, context), generate


def _loader(kind: Any, takes_over: bool) -> Any:
    """Numba releases what it loads. One that `takes_over` so ends what `_store` began."""

    @intrinsic
    def load(typing: object, address: Any) -> Any:
        def generate(target: Any, builder: Any, _: object, arguments: Any) -> Any:
            context = builder.load(_pointer(target, builder, arguments[0], kind))
            if not takes_over:
                target.nrt.incref(builder, kind, context)
            return context

        return kind(address), generate

    return load


@cache
def _keeper(kind: Any) -> tuple[Any, Any]:
    take_over = _loader(kind, takes_over=True)

    def release(address: int) -> None:
        take_over(address)

    keep = numba.njit((numba.intp, kind))(lambda address, context: _store(address, context))
    return keep, numba.njit((numba.intp,))(release)


@contextmanager
def kept(context: OperatorArguments) -> Iterator[int]:
    """Its address."""
    keep, release = _keeper(numba.typeof(context))
    memory = np.zeros(_BYTES, dtype=np.uint8)
    keep(memory.ctypes.data, context)
    try:
        yield memory.ctypes.data
    finally:
        release(memory.ctypes.data)


@numba.njit(forceinline=True)
def _hand_back(route: Any, child: Nodes) -> None:
    if len(route) != len(child):
        raise WrongAnswerError(len(route), "nodes, where a route has", len(child))
    fractions = False
    for position in range(len(child)):
        child[position] = route[position]
        fractions |= child[position] != route[position]
    if fractions:
        child[0] = 0
        raise WrongAnswerError("a node that is no whole number")


@cache
def _compiled(role: str, operator: Any, kind: Any) -> Any:
    load = _loader(kind, takes_over=False)

    def crossover(address: int) -> None:
        given = load(address)
        _hand_back(operator(given.arrays, given.father, given.mate, given.rng), given.child)

    def mutation(address: int) -> None:
        given = load(address)
        _hand_back(operator(given.arrays, given.father, given.rng), given.child)

    def fitness(address: int) -> None:
        given = load(address)
        given.value[0] = operator(given.arrays, given.father)

    call = {"crossover": crossover, "mutation": mutation, "fitness": fitness}[role]
    return numba.cfunc(numba.void(numba.intp))(call)


def c_function(role: str, operator: Any, context: OperatorArguments) -> Any:
    """None if numba cannot compile the call. Called from Python, the operator will show why."""
    try:
        return _compiled(role, operator, numba.typeof(context)).ctypes
    except Exception:
        return None
