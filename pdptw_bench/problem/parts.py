"""Define the parts of an instance, which hold numbers in the user's own units."""

from dataclasses import dataclass
from typing import Any

from pdptw_bench.problem.building.labelled import refuse_units

Window = tuple[float, float | None]
"""The earliest and the latest start of service; `None` for no deadline."""


class _Windowed:
    """The base class of the parts that have a window."""

    window: Any

    def __post_init__(self) -> None:
        """Make the window a tuple, since a list or an array could change after it is checked."""
        if type(self.window) is not tuple:
            refuse_units(self.window, "window")
            window = self.window.tolist() if hasattr(self.window, "tolist") else self.window
            if isinstance(window, list):
                object.__setattr__(self, "window", tuple(window))


@dataclass(frozen=True)
class Depot(_Windowed):
    """Where the vehicle starts. Like the other parts of an instance, it is checked by `Instance`.

    Attributes:
        location: Its row in the instance's `locations` or `travel_times`.
        window: (opens, closes). The vehicle cannot leave before it opens. A route that returns, or
            has an `end_location`, must end by the time it closes. The default is (0, None).
    """

    location: int = 0
    window: Window | None = None


@dataclass(frozen=True)
class Stop(_Windowed):
    """The pickup or the delivery of a `Request`.

    Attributes:
        location: Its row in the instance's `locations` or `travel_times`. Stops may share one.
        window: (earliest, latest) for the start of service, with None as the latest for no
            deadline. The default is (0, None).
        service: The time spent there.
    """

    location: int
    window: Window | None = None
    service: float = 0


@dataclass(frozen=True)
class Request:
    """A load to carry from a pickup to a delivery. Jih and Hsu call it a task.

    Attributes:
        pickup: The `Stop` where the load comes on board.
        delivery: The `Stop` where it leaves the vehicle, at some time after the pickup.
        load: How much of the capacity it takes.
        id: Its unique name. The request "7" has the stops "7+" and "7-". By default `Instance`
            gives it its position among the requests, from 1.
    """

    pickup: Stop
    delivery: Stop
    load: float = 0
    id: str | None = None


@dataclass(frozen=True)
class Visit(_Windowed):
    """A stop with no partner, as in the TSPTW. The vehicle unloads `drop`, then loads `collect`.

    Attributes:
        location: Its row in the instance's `locations` or `travel_times`.
        window: (earliest, latest) for the start of service, with None as the latest for no
            deadline. The default is (0, None).
        service: The time spent there.
        id: Its unique name, which is also the stop's. By default `Instance` gives it its position,
            counted from 1 through the requests and then the visits.
        drop: A load that is on board from the start until this visit.
        collect: A load that is on board from this visit to the end.
    """

    location: int
    window: Window | None = None
    service: float = 0
    id: str | None = None
    drop: float = 0
    collect: float = 0
