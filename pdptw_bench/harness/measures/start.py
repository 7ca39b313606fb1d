"""Whether a library added anything to the start route that we gave it."""

from collections.abc import Mapping
from typing import Any


def only_the_start(
    status: str, cost: float | None, stats: Mapping[str, Any], tolerance: float = 0
) -> bool:
    """Then the cost is our own work. A proof that the start is optimal is the library's."""
    start = stats.get("start_cost")
    if cost is None or not isinstance(start, int | float):
        return False
    return status != "optimal" and start - cost <= tolerance
