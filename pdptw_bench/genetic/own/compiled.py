"""Operators under `numba.njit`, as C functions that a kernel calls without Python in between.

Each C function takes one address. An `OperatorArguments` is stored there, in numba's own layout.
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

_BYTES = 4096  # the room for an `OperatorArguments`, which is several times what one takes


class OperatorArguments(NamedTuple):
    """The arguments of a compiled operator, and the arrays that receive its answer.

    `father` is a crossover's first parent, and also the input to a mutation or a fitness function.
    `child` receives the route of a crossover or a mutation, and `value[0]` receives the fitness.
    """

    arrays: Arrays
    rng: np.random.Generator
    father: Nodes
    mate: Nodes
    child: Nodes
    value: np.ndarray


def _pointer(target: Any, builder: Any, address: Any, kind: Any) -> Any:
    """Emit the code that turns an address into a pointer to a value of the numba type `kind`."""
    return builder.inttoptr(address, target.get_value_type(kind).as_pointer())


@intrinsic
def _store(typing: object, address: Any, context: Any) -> Any:
    """Store `context` at an address, and take a reference to it so that it stays alive."""

    def emit_store(target: Any, builder: Any, _: object, arguments: Any) -> Any:
        """Emit the code that takes a reference to the value and stores it at the address."""
        assert target.get_abi_sizeof(target.get_value_type(context)) <= _BYTES
        target.nrt.incref(builder, context, arguments[1])
        builder.store(arguments[1], _pointer(target, builder, arguments[0], context))
        return target.get_dummy_value()

    return numba.void(address, context), emit_store


def _loader(kind: Any, takes_over: bool) -> Any:
    """Return an intrinsic that loads a value of the numba type `kind` from an address.

    Numba releases a reference to whatever it has loaded, so the intrinsic normally takes a new one.
    With `takes_over` it does not, and the reference that `_store` took is released.
    """

    @intrinsic
    def load(typing: object, address: Any) -> Any:
        """Load the value at an address, from within compiled code."""

        def emit_load(target: Any, builder: Any, _: object, arguments: Any) -> Any:
            """Emit the load, and take a new reference unless `takes_over` is set."""
            context = builder.load(_pointer(target, builder, arguments[0], kind))
            if not takes_over:
                target.nrt.incref(builder, kind, context)
            return context

        return kind(address), emit_load

    return load


@cache
def _keep_and_release(kind: Any) -> tuple[Any, Any]:
    """Return two compiled functions: one stores a context at an address, and one releases it."""
    take_over = _loader(kind, takes_over=True)

    def release(address: int) -> None:
        """Release the reference that `_store` took to the value at this address."""
        take_over(address)

    keep = numba.njit((numba.intp, kind))(lambda address, context: _store(address, context))
    return keep, numba.njit((numba.intp,))(release)


@contextmanager
def kept(context: OperatorArguments) -> Iterator[int]:
    """Keep the arguments in memory for the length of a `with` block, and yield their address."""
    keep, release = _keep_and_release(numba.typeof(context))
    memory = np.zeros(_BYTES, dtype=np.uint8)
    keep(memory.ctypes.data, context)
    try:
        yield memory.ctypes.data
    finally:
        release(memory.ctypes.data)


@numba.njit(forceinline=True)
def _hand_back(route: Any, child: Nodes) -> None:
    """Copy an operator's route into `child`, or raise if it has a wrong length or a fraction."""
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
    """Compile a C function that calls the operator with the arguments at a given address."""
    load = _loader(kind, takes_over=False)

    def crossover(address: int) -> None:
        """Cross `father` with `mate`, and copy the route into `child`."""
        given = load(address)
        _hand_back(operator(given.arrays, given.father, given.mate, given.rng), given.child)

    def mutation(address: int) -> None:
        """Mutate `father`, and copy the route into `child`."""
        given = load(address)
        _hand_back(operator(given.arrays, given.father, given.rng), given.child)

    def fitness(address: int) -> None:
        """Put the fitness of `father` into `value[0]`."""
        given = load(address)
        given.value[0] = operator(given.arrays, given.father)

    call = {"crossover": crossover, "mutation": mutation, "fitness": fitness}[role]
    return numba.cfunc(numba.void(numba.intp))(call)


def c_function(role: str, operator: Any, context: OperatorArguments) -> Any:
    """Return a C function that calls a compiled operator, or None if numba cannot compile it.

    The operator is then called from Python instead, which will show what is wrong with it.
    """
    try:
        return _compiled(role, operator, numba.typeof(context)).ctypes
    except Exception:
        return None
