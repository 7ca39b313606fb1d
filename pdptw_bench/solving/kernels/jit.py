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

# Roughly how many times slower a kernel is as plain Python; `batch` divides by it. If it is too
# small, uncompiled batches overrun their time; if too large, they are needlessly short.
_SLOWDOWN = 500

_DEBUGGING = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")
_uncompiled_until: ContextVar[float | None] = ContextVar("uncompiled_until", default=None)

parts: dict[Callable[..., Any], bool] = {}
"""Maps each function that kernels may call to whether it is to be inlined."""


class TooSlow(BaseException):
    """The time for uncompiled code is over.

    It is no `Exception`, so that no handler of errors catches it.
    """


@contextmanager
def uncompiled(seconds: float) -> Iterator[None]:
    """Run kernels as plain Python in this block. One called after `seconds` raises TooSlow."""
    token = _uncompiled_until.set(time.perf_counter() + seconds)
    try:
        yield
    finally:
        _uncompiled_until.reset(token)


def is_uncompiled() -> bool:
    """Whether kernels now run as plain Python: inside `uncompiled`, or under NUMBA_DISABLE_JIT."""
    return _DEBUGGING or _uncompiled_until.get() is not None


def batch(work: int) -> int:
    """Return the work for one call of a kernel: `work`, or what takes as long in plain Python."""
    return 1 + work // _SLOWDOWN if is_uncompiled() else work


def _as_python(result: Any) -> Any:
    """Convert the NumPy scalars in a result to Python numbers, as compiled code returns them."""
    if isinstance(result, tuple):
        return tuple(map(_as_python, result))
    return result.item() if isinstance(result, np.generic) else result


def kernel(function: _Function) -> _Function:
    """Mark a function that Python calls, to be compiled or loaded, off the clock, at first use."""
    compiled: Callable[..., Any] | None = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        """Run the kernel as Python in uncompiled mode, or else as machine code, made on demand."""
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
    """Mark a small function that kernels call, to be inlined into each of them.

    Called from Python, it runs uncompiled.
    """
    parts[function] = True
    return function


def routine(function: _Function) -> _Function:
    """Mark a function that kernels call, like `inline`, but too large to copy into each caller."""
    parts[function] = False
    return function


def record(fields: list[tuple[str, Any]], align: bool = False) -> np.dtype[Any]:
    """Return a structured dtype whose fields are attributes in plain Python, as in numba."""
    return np.dtype((np.record, np.dtype(fields, align=align)))
