"""Which kind and size each instance of the sets `varied` and `varied-100` has.

Both follow from an instance's position by arithmetic, so nothing was chosen by how hard it is.
"""

from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.lazy import Lazy
from pdptw_bench.problem.varied.generator import generate_kind
from pdptw_bench.problem.varied.kind import FACTORS, Kind

_SEED = 0


def _kind(*numbers: int) -> Kind:
    """Return the kind with these level numbers, each modulo its factor's count of levels."""
    pairs = zip(FACTORS.values(), numbers, strict=True)
    return Kind(*(levels[number % len(levels)] for levels, number in pairs))


def kind_at(position: int) -> Kind:
    """Return the kind of the instance at a position of `varied`.

    Each block of 36 has every mix of places, requests and loads once, and every level of the
    windows six times. From one block to the next, each mix moves on to the next level of windows.
    """
    block, k = divmod(position, 36)
    return _kind(k, k // 12 + k // 3, k, k + k // 6 + block)


def tasks_at(position: int) -> int:
    """Return the number of tasks, from 10 to 49, of the instance at a position of `varied`.

    The multiplier scatters the sizes so evenly that the mean size of every level lies within 0.6
    tasks of the whole set's.
    """
    return 10 + (135 * position % 251) * 40 // 251


def varied() -> Lazy[Instance]:
    """Return the set `varied`, which has one instance of each of the 216 kinds."""
    return Lazy(216, lambda position: generate_kind(tasks_at(position), kind_at(position), _SEED))


def varied_100() -> Lazy[Instance]:
    """Return the set `varied-100`: 100 tasks for each mix of requests, loads and windows.

    Each level of the places meets each level of the other factors equally often.
    """

    def make(position: int) -> Instance:
        """Generate the instance for the mix of factors at this position in the set."""
        block, k = divmod(position, 12)
        return generate_kind(100, _kind(k // 4 + block, k, k, k // 2 + block), _SEED)

    return Lazy(72, make)
