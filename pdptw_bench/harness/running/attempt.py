"""Do one solve of a batch, so that it gives the same result in this process as in a worker."""

import pickle
import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

import msgspec
import numpy as np

from pdptw_bench.problem.errors import InputError
from pdptw_bench.solving.faults import contained
from pdptw_bench.solving.finding.spec import Spec
from pdptw_bench.solving.result import Result, SolverError


def seed_globals(seed: int) -> None:
    """Seed the global generators, so that a solver which forgets its own seed still repeats."""
    random.seed(seed)
    np.random.seed(seed % 2**32)


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    """Seed the global generators, and afterwards give the caller back their states."""
    python_state = random.getstate()
    numpy_state = np.random.get_state()
    seed_globals(seed)
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)


def attempt(solve: Callable[[], Result], spec: Spec, seed: int) -> Result | SolverError:
    """Return the result of a solve, or the error if the solver fails or refuses the instance."""
    try:
        if spec.built_in:
            return solve()
        with _seeded(seed), contained():
            return solve()
    except SolverError as error:
        return error
    except InputError as error:
        return SolverError(str(error))


def as_json(value: object) -> object:
    """Give msgspec something to encode in place of a value that JSON has no form for."""
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else repr(value)


class PackedResult(NamedTuple):
    """A result as a worker sends it. The stats go apart, since some objects cannot be sent."""

    without_stats: Result
    pickled_stats: bytes
    json_stats: bytes  # used if the pickle cannot be made, or cannot be loaded

    def unpacked(self) -> Result:
        """Return the result with its stats, from the pickle if possible and otherwise from JSON."""
        stats: dict[str, Any]
        try:
            stats = pickle.loads(self.pickled_stats)
        except Exception:
            stats = msgspec.json.decode(self.json_stats)
        return replace(self.without_stats, stats=stats)


def packed(result: Result) -> PackedResult:
    """Make a result ready to be sent to another process."""
    pickled = b""
    with suppress(Exception):
        pickled = pickle.dumps(result.stats)
    try:
        text = msgspec.json.encode(result.stats, enc_hook=as_json)
    except (TypeError, ValueError, OverflowError, RecursionError):
        text = msgspec.json.encode({key: repr(value) for key, value in result.stats.items()})
    return PackedResult(replace(result, stats={}), pickled, text)
