"""The parts of an instance, in the user's own units."""

from dataclasses import dataclass
from typing import Any

Window = tuple[float, float | None]
"""The earliest and the latest start of service; `None` for no deadline."""


class _Windowed:
    window: Any

    def __post_init__(self) -> None:
        """A list or an array could change after the instance has checked it."""
        if type(self.window) is not tuple:
            window = self.window.tolist() if hasattr(self.window, "tolist") else self.window
            if isinstance(window, list):
                object.__setattr__(self, "window", tuple(window))


@dataclass(frozen=True)
class Depot(_Windowed):
    """Where the vehicle starts, from the opening of its window."""

    location: int = 0
    window: Window | None = None


@dataclass(frozen=True)
class Stop(_Windowed):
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
class Visit(_Windowed):
    """A stop with no partner. It unloads `drop`, then loads `collect`."""

    location: int
    window: Window | None = None
    service: float = 0
    id: str | None = None
    drop: float = 0  # on board from the start
    collect: float = 0  # on board to the end
