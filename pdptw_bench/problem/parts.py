"""The parts of an instance, in the user's own units."""

from dataclasses import dataclass

Window = tuple[float, float | None]
"""The earliest and the latest start of service; `None` for no deadline."""


@dataclass(frozen=True)
class Depot:
    """Where the vehicle starts, when its window opens."""

    location: int = 0
    window: Window | None = None


@dataclass(frozen=True)
class Stop:
    """The pickup or the delivery of a request."""

    location: int
    window: Window | None = None
    service: float = 0


@dataclass(frozen=True)
class Request:
    """A load to carry from a pickup to a delivery: the paper's "task"."""

    pickup: Stop
    delivery: Stop
    load: float = 0
    id: str | None = None


@dataclass(frozen=True)
class Visit:
    """A stop with no partner and no load."""

    location: int
    window: Window | None = None
    service: float = 0
    id: str | None = None
