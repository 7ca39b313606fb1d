"""Mark hot loops for numba, which compiles each kernel when it is first called.

Kernels run without numba's reference counting, which would otherwise dominate small functions
that take tuples of arrays. So they cannot allocate: Python makes every array and passes it in.
A compiled loop ignores the clock and Ctrl-C, so kernels return to Python in short batches.

They must also give the same results as plain Python, where NumPy does not widen a stored number
before it computes with it, and a Python int does not wrap at 64 bits.
"""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from pdptw_bench.processes.clocks import off_the_clock

_Function = TypeVar("_Function", bound=Callable[..., Any])
_SLOWDOWN = 500  # of plain Python, roughly
_DEBUGGING = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")
_uncompiled_until: ContextVar[float | None] = ContextVar("uncompiled_until", default=None)

parts: dict[Callable[..., Any], bool] = {}
"""Whether each is to be inlined."""


class TooSlow(BaseException):
    """The time for uncompiled code is over. No handler of errors should take this for one."""


@contextmanager
def uncompiled(seconds: float) -> Iterator[None]:
    """In here kernels run as plain Python, and raise TooSlow after so many seconds."""
    token = _uncompiled_until.set(time.perf_counter() + seconds)
    try:
        yield
    finally:
        _uncompiled_until.reset(token)


def is_uncompiled() -> bool:
    return _DEBUGGING or _uncompiled_until.get() is not None


def batch(work: int) -> int:
    """As much as takes the time that `work` takes when compiled."""
    return 1 + work // _SLOWDOWN if is_uncompiled() else work


def _as_python(result: Any) -> Any:
    """As compiled code returns it."""
    if isinstance(result, tuple):
        return tuple(map(_as_python, result))
    return result.item() if isinstance(result, np.generic) else result


def kernel(function: _Function) -> _Function:
    """A function that Python calls. Compiling it, or loading it, is off the clock."""
    compiled: Callable[..., Any] | None = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        if is_uncompiled():
            if time.perf_counter() > (_uncompiled_until.get() or np.inf):
                raise TooSlow
            with np.errstate(all="ignore"):  # hashes and random numbers wrap on purpose
                return _as_python(function(*arguments))
        if compiled is None:
            with off_the_clock():
                from pdptw_bench.solving.kernels.compiler import dispatcher_of

                compiled = dispatcher_of(function, parts)
        return compiled(*arguments)

    return cast(_Function, call)


def inline(function: _Function) -> _Function:
    """A small part of kernels, inlined into each. Called from Python, it runs uncompiled."""
    parts[function] = True
    return function


def routine(function: _Function) -> _Function:
    """Like `inline`, for a part too large to be worth copying into each caller."""
    parts[function] = False
    return function


def record(fields: list[tuple[str, Any]], align: bool = False) -> np.dtype[Any]:
    """A dtype whose fields are attributes in plain Python too."""
    return np.dtype((np.record, np.dtype(fields, align=align)))
