"""Whether a library added anything to the start route that we gave it."""

from collections.abc import Mapping
from typing import Any


def only_the_start(
    status: str, cost: float | None, stats: Mapping[str, Any], tolerance: float = 0
) -> bool:
    """Whether a library neither improved on our start route nor proved it optimal.

    If so, the trial's cost is our own work and says nothing about the library.
    """
    start = stats.get("start_cost")
    if cost is None or not isinstance(start, int | float):
        return False
    return status != "optimal" and start - cost <= tolerance
